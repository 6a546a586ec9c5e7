⍝ Squared Hausdorff and chamfer distances between two clouds of N points in 24 dimensions.
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
N←⊃⎕NUM ⎕ARG
A←(N⍴24)⍴10000|HASH ⍳24×N
B←(N⍴24)⍴10000|HASH (24×N)+⍳24×N
D←A+.{(⍺-⍵)*2}B
TOB←⌊/D
TOA←⌊⌿D
(⌈/TOA,TOB),(+/TOB),+/TOA
