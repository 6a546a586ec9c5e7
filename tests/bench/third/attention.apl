⍝ Causal attention with rectified integer scores over N tokens of 32 features.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
Q←(N⍴32)⍴¯8+16|HASH ⍳N×32
K←(N⍴32)⍴¯8+16|HASH 10000000+⍳N×32
V←(N⍴32)⍴100|HASH 20000000+⍳N×32
S←(0⌈Q+.×K)×(⍳N)∘.≥⍳N
O←⌊(S+.×⍉V)÷⍤0⊢1++/S
(+/,O),(⌈/,S),+/(1+⍳32)×+⌿O
