⍝ Triangles of a dense random graph: their number, the most at one vertex, and the sum of the clustering coefficients in thousandths.
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
N←⊃⎕NUM ⎕ARG
U←((⍳N)∘.<⍳N)∧0=5|(N⍴N)⍴HASH ⍳N×N
A←U∨⍉U
DEG←+/A
TRI←(+/A×A+.×A)÷2
CLUSTER←⌊(2000×TRI)÷1⌈DEG×DEG-1
((+/TRI)÷3),(⌈/TRI),+/CLUSTER
