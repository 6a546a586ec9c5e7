⍝ The sum of a number for each distinct word, over five million rows.
W←5E6↑{1},{1}{(' '≠⍵)⊆⍵}⎕LINES ⎕ARG[1],'/text.txt'
V←1009|⍳≢W
∇R←KERNEL
R←W{+/⍵}⌸V
∇
