⍝ The highest running total of every row, or zero.
V←⎕NUMS ⎕LINES ⎕ARG[1],'/rows.txt'
∇R←KERNEL
R←{0⌈⌈/+\⍵-20}¨V
∇
