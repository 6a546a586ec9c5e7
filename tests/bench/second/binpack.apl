⍝ Packs N parcels into vans by first fit: the vans used, those exactly full, and a checksum of the assignment.
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
N←⊃⎕NUM ⎕ARG
WEIGHT←50+600|HASH ⍳N
ROOM←⍬ ⋄ CHECK←0
:For W :In WEIGHT
  B←1
  :While B≤≢ROOM ⋄ :AndIf ROOM[B]<W
    B+←1
  :EndWhile
  :If B>≢ROOM ⋄ ROOM,←1000 ⋄ :EndIf
  ROOM[B]-←W
  CHECK+←B×W
:EndFor
(≢ROOM),(+/ROOM=0),CHECK
