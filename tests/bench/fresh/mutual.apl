⍝ For each of N people and each one whom they follow, counts those whom both of them follow.
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
COUNT←2+16|HASH 13×⍳N
F←∪1+N|(⍳N)+⍤0⊢COUNT⍴60|HASH ⍳+/COUNT
WHO←(⍴F)/⍳N
COMMON←⍴F[WHO]∩F[,F]
(≢COMMON),(+/COMMON),(⌈/COMMON),+/⌈/(⍴F)⍴COMMON
