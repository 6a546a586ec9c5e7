⍝ The sort of a row, applied to words.
∇R:2:N←D:0:N SPLIT S:1:N;CUTS;KEEP
KEEP←S≠D
CUTS←(1,(~KEEP),1)/⍳2+⍴S
R←((1↓CUTS)-1+¯1↓CUTS)⍴KEEP/S
∇
A←' ' SPLIT ⎕LINES ⎕ARG[1],'/text.txt'
W←,{1}A ⋄ W←(⌊(⍴{1}W)÷4)↑{1}W
∇R:1:N←SORT V:1:N
R←V[⍋V]
∇
∇R←KERNEL
R←SORT{1}W
∇
