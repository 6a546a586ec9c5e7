⍝ An inner product for each row, in a helper function.
V←⎕NUMS ⎕LINES ⎕ARG[1],'/rows.txt'
COLUMNS←⎕NUMS ⎕LINES ⎕ARG[1],'/columns.txt'
W←V÷8 ⋄ X←(101|⍳⍴{1}V)÷8
∇R:0:0←WEIGHTS:1:0 DOT PLACES:1:0
R←X[PLACES]+.×WEIGHTS
∇
∇R←KERNEL
R←W DOT COLUMNS
∇
