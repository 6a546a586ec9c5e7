⍝ The keyword of each of N documents of term numbers, by term count times inverse document frequency.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
LEN←10+90|HASH ⍳N
H←HASH N+⍳+/LEN
DOCS←LEN⍴⌊(4096|H)÷1+32|⌊H÷4096
TERMS←∪DOCS
TF←⍴=DOCS
DF←4096⍴0 ⋄ DF[,TERMS]+←1
IDF←⌊(10×N)÷1+DF
SCORE←TF×IDF[TERMS]
KEY←(⊃⍒SCORE)⌷TERMS
(+/KEY),(+/⌈/SCORE),≢∪KEY
