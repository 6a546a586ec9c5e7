⍝ A sparse matrix times a vector.
V←⎕NUMS ⎕LINES ⎕ARG[1],'/rows.txt'
COLUMNS←⎕NUMS ⎕LINES ⎕ARG[1],'/columns.txt'
W←V÷8 ⋄ X←(101|⍳≢V)÷8
∇R←KERNEL
R←W{+/⍺×⍵⊇X}⍤1⊢COLUMNS
∇
