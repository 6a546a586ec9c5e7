⍝ Counts the walks of 64 steps in a graph of N nodes, modulo a prime, by squaring its matrix.
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
A←(N⍴N)⍴0=3|HASH ⍳N×N
A←{1000003|⍵+.×⍉⍵}⍣6⊢A
(+/⍂A),+/,A
