⍝ Sort the first quarter of a text's words.
SPLIT←{(⍺≠⍵)⊆⍵}
A←' ' SPLIT ⎕LINES ⎕ARG[1],'/text.txt'
W←,{1}A ⋄ W←(⌊4÷⍨≢W)↑{1}W
SORT←⍋⊇⊢
∇R←KERNEL
R←SORT{1}W
∇
