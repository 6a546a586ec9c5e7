⍝ The arrays for the operations in row_wise.txt. Each becomes the body of KERNEL.
ROWS←⎕NUM ⎕ARG[1]
Y←(ROWS⍴23)⍴1000003|7919×⍳ROWS×23 ⋄ Y2←⌽⌽Y
D←Y÷8 ⋄ D2←Y2÷8
A←((ROWS⍴2)⍴11)⍴Y
V←1000003|104729×⍳23
I←1+23|V[⍳3]
∇R←X EXACTLY Z;⎕CT
⎕CT←0
R←X={1}Z
∇
