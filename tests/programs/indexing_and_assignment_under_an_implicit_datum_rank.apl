∇R←SWAP V
R←V
R[1 2]←V[2 1]
R←R,V[1]
∇
SWAP{1}2 1⍴'abc'
