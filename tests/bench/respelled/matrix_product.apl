⍝ The definition of the inner product.
SIZES←⎕NUMS ⎕READ ⎕ARG[1],'/sizes.txt'
N←SIZES[4]
A←(N⍴N)⍴(101|⍳N×N)÷8 ⋄ B←(N⍴N)⍴(103|⍳N×N)÷8
∇R←KERNEL
R←+/A∘.1 3 2 3×B
∇
