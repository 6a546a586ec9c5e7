⍝ Stacked selections from a cube, copied once.
N←3⌷⎕NUMS ⎕READ ⎕ARG[1],'/sizes.txt'
A←((N⍴N)⍴N)⍴1009|⍳N×N×N
I←1+N|7×⍳N
∇R←KERNEL
R←(1↓⌽)(2×⍳N÷2)⊇⊖¨I⊇{2}A
∇
