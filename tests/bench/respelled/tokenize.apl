⍝ Cuts on both sides of each piece, in named steps.
∇R:2:N←D:0:N SPLIT S:1:N;CUTS;KEEP
KEEP←S≠D
CUTS←(1,(~KEEP),1)/⍳2+⍴S
R←((1↓CUTS)-1+¯1↓CUTS)⍴KEEP/S
∇
TEXT←¯1↓⎕READ ⎕ARG[1],'/text.txt'
∇R←KERNEL;LINES
LINES←(⎕UCS 10) SPLIT TEXT
R←' ' SPLIT LINES
∇
