⍝ Poses a mesh of N vertices, each blended from four bones, for 20 frames, and sums its bounding boxes.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
BONES←32 ⋄ FRAMES←20
P←((2001|HASH(N⍴3)⍴⍳3×N)-1000)÷100
P←P,1
B←BONES|HASH(3×N)+(N⍴4)⍴⍳4×N
W←1+100|HASH(7×N)+(N⍴4)⍴⍳4×N
W←W÷⍤0⊢+/W
BONE←{C←2○⍵ ⋄ S←1○⍵ ⋄ (C,(-S),0,⍵)(S,C,0,2×S)(0 0 1,3×C)}
BOX←3⍴0 ⋄ CENTRE←3⍴0
:For F :In ⍳FRAMES
  M←BONE¨0.01×(1+F)×1+⍳BONES
  BLEND←+/{2}W×⍤0 2⊢M[B]
  Q←BLEND+.×⍤2 1⊢P
  BOX+←(⌈⌿Q)-⌊⌿Q
  CENTRE+←(+⌿Q)÷N
:EndFor
⌊0.5+1000×BOX,|CENTRE
