⍝ A bounded function for one path, applied to all the starts.
SIZES←⎕NUMS ⎕READ ⎕ARG[1],'/sizes.txt'
N←SIZES[2]
∇R:0:0←STEPS X:0:0
R←0
AGAIN:→DONE×⍳1=X
R←1+R
→(0=2|X)⍴EVEN
X←(X×3)+1 ⋄ →AGAIN
EVEN:X←⌊X÷2 ⋄ →AGAIN
DONE:
∇
∇R←KERNEL
R←+/STEPS ⍳N
∇
