⍝ Twenty rounds of k-means on N points of four coordinates, with twelve centres.
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
P←(N⍴4)⍴1000|HASH ⍳4×N
C←12↑{1}P
:For ROUND :In ⍳20
  D←+/(P∘.-{1}C)*2
  NEAR←⊃D⍳⍤1 0⊢⌊/D
  MEMBER←(⍳12)∘.=NEAR
  C←⌊(MEMBER+.×⍉P)÷⍤0⊢1⌈+/MEMBER
:EndFor
(+/,C),(+/NEAR),+/⌊/D
