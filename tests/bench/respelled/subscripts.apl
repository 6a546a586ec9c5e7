⍝ One selection at a time, in another order.
SIZES←⎕NUMS ⎕READ ⎕ARG[1],'/sizes.txt'
N←SIZES[3]
A←((N⍴N)⍴N)⍴1009|⍳N×N×N
I←1+N|7×⍳N
∇R←KERNEL;PLANES;EVEN
PLANES←⌽{1}A[I]
EVEN←PLANES[;;2×⍳N÷2]
R←⌽¯1↓EVEN
∇
