⍝ Text to lines of words.
SPLIT←{(⍺≠⍵)⊆⍵}
TEXT←¯1↓⎕READ ⎕ARG[1],'/text.txt'
∇R←KERNEL
R←' ' SPLIT (⎕UCS 10) SPLIT TEXT
∇
