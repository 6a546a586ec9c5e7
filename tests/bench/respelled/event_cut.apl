⍝ A product with the mask, in a helper function.
PT←⎕NUMS ⎕LINES ⎕ARG[1],'/events.txt'
∇R:0:0←LIMIT:0:0 ABOVE E:1:0
R←E+.×LIMIT<E
∇
∇R←KERNEL
R←20 ABOVE PT
∇
