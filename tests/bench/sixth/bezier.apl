⍝ Samples N bicubic Bezier patches on a grid of nine by nine, and measures their volume, relief and steep edges.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
T←(⍳9)÷8
BASIS←((⍳4)!3)×⍤1⊢(T∘.*⍳4)×(1-T)∘.*3-⍳4
CONTROL←((N⍴4)⍴4)⍴1000|HASH ⍳16×N
SURFACE←{BASIS+.×BASIS+.×⍵}⍤2⊢CONTROL
RELIEF←(⌈/⌈/SURFACE)-⌊/⌊/SURFACE
STEEP←+/,150<|2-/SURFACE
(+/⌊+/+/SURFACE),(+/⌊RELIEF),STEEP
