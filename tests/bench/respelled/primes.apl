⍝ A bounded function for one number.
SIZES←⎕NUMS ⎕READ ⎕ARG[1],'/sizes.txt'
N←SIZES[1]
∇R:0:0←PRIME M:0:0
R←2=0+.=(⍳M)|M
∇
∇R←KERNEL
R←+/PRIME ⍳N
∇
