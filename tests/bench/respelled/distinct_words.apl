⍝ A helper function, applied to words.
∇R:2:N←D:0:N SPLIT S:1:N;CUTS;KEEP
KEEP←S≠D
CUTS←(1,(~KEEP),1)/⍳2+⍴S
R←((1↓CUTS)-1+¯1↓CUTS)⍴KEEP/S
∇
A←' ' SPLIT ⎕LINES ⎕ARG[1],'/text.txt'
W←,{1}A
∇R:1:N←DISTINCT V:1:N;FIRST
FIRST←V⍳V
R←V[((⍳⍴V)=FIRST)/⍳⍴V]
∇
∇R←KERNEL
R←DISTINCT{1}W
∇
