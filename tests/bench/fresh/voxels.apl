⍝ Smooths a wrapped N by N by N grid of voxels by majority vote, twelve times, and measures the solid.
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
V←((N⍴N)⍴N)⍴2|HASH ⍳N×N×N
:For STEP :In ⍳12
  V←4≤V+(1⌽V)+(¯1⌽V)+(1⌽{1}V)+(¯1⌽{1}V)+(1⊖V)+¯1⊖V
:EndFor
FACES←+/,(V≠1⌽V)+(V≠1⌽{1}V)+V≠1⊖V
(+/,V),FACES,⌈/,+⌿V
