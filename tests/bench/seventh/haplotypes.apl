⍝ Measures the linkage between all pairs of N genetic markers in 300 haplotypes, and prunes the linked ones.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
PEOPLE←300
FLIP←0=12|HASH(N⍴PEOPLE)⍴⍳N×PEOPLE
G←≠⍀FLIP
COUNT←+/G
D←(PEOPLE×G+.×G)-COUNT∘.×COUNT
V←COUNT×PEOPLE-COUNT
R2←⌊(1000×D×D)÷1⌈V∘.×V
LINKED←(R2>200)∧(⍳N)∘.>⍳N
(+/,R2),(+/,LINKED),(+/~∨/LINKED),⌈/+/R2
