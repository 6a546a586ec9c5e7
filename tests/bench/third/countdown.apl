⍝ Counts the ways to reach a target from eight numbers, left to right by plus, minus, times and exact division, in N puzzles.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
∇R←ACC WAYS I;X
:If I=8 ⋄ R←ACC=TARGET ⋄ :Return ⋄ :EndIf
X←NUMS[I]
R←((ACC+X) WAYS I+1)+(ACC×X) WAYS I+1
:If ACC>X ⋄ R+←(ACC-X) WAYS I+1 ⋄ :EndIf
:If 0=X|ACC ⋄ R+←(⌊ACC÷X) WAYS I+1 ⋄ :EndIf
∇
TOTAL←0 ⋄ SOLVED←0 ⋄ MOST←0
:For P :In ⍳N
  NUMS←1+12|HASH (9×P)+⍳8
  TARGET←100+900|HASH 8+9×P
  W←NUMS[0] WAYS 1
  TOTAL+←W ⋄ SOLVED+←W>0 ⋄ MOST⌈←W
:EndFor
TOTAL,SOLVED,MOST
