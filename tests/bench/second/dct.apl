⍝ Integer cosine transform and quantization of N blocks of 8 by 8 pixels: the nonzero coefficients, their magnitude, and the most in a block.
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
N←⊃⎕NUM ⎕ARG
⎕IO←0
BLOCKS←((N⍴8)⍴8)⍴¯128+256|HASH ⍳N×64
C←⌊0.5+64×2○○((⍳8)∘.×1+2×⍳8)÷16
Q←16384×8+4×(⍳8)∘.+⍳8
COEF←{C+.×C+.×⍵}⍤2⊢BLOCKS
LEVEL←⌊(|COEF)÷⍤2⊢Q
KEPT←+/+/LEVEL≠0
(+/KEPT),(+/,LEVEL),⌈/KEPT
