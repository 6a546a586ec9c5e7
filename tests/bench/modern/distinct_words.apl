⍝ The distinct words of a text, in order of first appearance.
SPLIT←{(⍺≠⍵)⊆⍵}
A←' ' SPLIT ⎕LINES ⎕ARG[1],'/text.txt'
W←,{1}A
∇R←KERNEL
R←∪{1}W
∇
