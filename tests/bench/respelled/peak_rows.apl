⍝ A helper function, with the zero in front.
V←⎕NUMS ⎕LINES ⎕ARG[1],'/rows.txt'
∇R:0:0←PEAK ROW:1:0
R←⌈/0,+\¯20+ROW
∇
∇R←KERNEL
R←PEAK V
∇
