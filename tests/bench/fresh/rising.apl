⍝ The longest rising subsequence of N numbers, by binary search in the least ends of each length.
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
V←HASH ⍳N
ENDS←⍬ ⋄ CHECK←0
:For X :In V
  LO←1 ⋄ HI←1+≢ENDS
  :While LO<HI
    MID←⌊(LO+HI)÷2
    :If ENDS[MID]<X ⋄ LO←MID+1 ⋄ :Else ⋄ HI←MID ⋄ :EndIf
  :EndWhile
  :If LO>≢ENDS ⋄ ENDS,←X ⋄ :Else ⋄ ENDS[LO]←X ⋄ :EndIf
  CHECK+←LO
:EndFor
(≢ENDS),CHECK,+/ENDS
