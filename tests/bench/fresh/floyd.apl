⍝ Shortest routes between all pairs of N towns, by Floyd and Warshall.
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
D←(N⍴N)⍴1+1000|HASH ⍳N×N
D×←(⍳N)∘.≠⍳N
:For K :In ⍳N
  D←D⌊D[;K]∘.+D[K]
:EndFor
(+/,D),(⌈/,D),⌊/⌈/D
