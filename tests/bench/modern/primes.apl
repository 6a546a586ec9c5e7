⍝ Count primes by trial division over a triangle that need never exist.
N←1⌷⎕NUMS ⎕READ ⎕ARG[1],'/sizes.txt'
∇R←KERNEL
R←+/{2=+/0=(⍳⍵)|⍵}¨⍳N
∇
