⍝ Inserts N keys into a cuckoo hash table with a stash, then looks up 3N others: the kicks, the stash and the hits.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
M←3×N ⋄ TABLE←M⍴0 ⋄ KICKS←0 ⋄ STASH←⍬
SLOT1←{M|HASH ⍵} ⋄ SLOT2←{M|HASH ⍵+20000000}
HAS←{TABLE[SLOT1 ⍵]=⍵:1 ⋄ TABLE[SLOT2 ⍵]=⍵:1 ⋄ ∨/STASH=⍵}
:For KEY :In 1+HASH 50000000+⍳N
  :If HAS KEY ⋄ :Continue ⋄ :EndIf
  K←KEY ⋄ P←SLOT1 K
  :For TRY :In ⍳50
    OLD←TABLE[P] ⋄ TABLE[P]←K ⋄ K←OLD
    :If K=0 ⋄ :Leave ⋄ :EndIf
    KICKS+←1
    :If P=SLOT1 K ⋄ P←SLOT2 K ⋄ :Else ⋄ P←SLOT1 K ⋄ :EndIf
  :EndFor
  :If K≠0 ⋄ STASH,←K ⋄ :EndIf
:EndFor
KICKS,(≢STASH),(+/TABLE≠0),+/HAS¨1+HASH 90000000+⍳3×N
