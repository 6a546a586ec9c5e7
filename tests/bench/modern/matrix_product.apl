⍝ Every row of one matrix times every row of another.
N←4⌷⎕NUMS ⎕READ ⎕ARG[1],'/sizes.txt'
(A B)←{(N⍴N)⍴(⍵|⍳N×N)÷8}¨101 103
PRODUCT←+.×
∇R←KERNEL
R←A PRODUCT B
∇
