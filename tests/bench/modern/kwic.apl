⍝ A key-word-in-context index of the first tenth of a text's lines.
SPLIT←{(⍺≠⍵)⊆⍵}
A←' ' SPLIT ⎕LINES ⎕ARG[1],'/text.txt'
A←(⌊10÷⍨≢A)↑{2}A
∇R←KERNEL
N←≢¨A ⋄ S←⍋{1},{1}A
R←⍪{2}((S⊇,¯1+⍳N)⌽{1}A[S⊇⍸N],{1}'|'),' '
∇
