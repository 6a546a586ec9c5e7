⍝ A helper function, commuted and in named steps.
V←⎕NUMS ⎕LINES ⎕ARG[1],'/rows.txt'
∇R:1:N←DISTINCT ROW:1:N;PLACES;NEW
PLACES←⍳⍴ROW
NEW←PLACES=ROW⍳ROW
R←NEW/ROW
∇
∇R←KERNEL
R←DISTINCT V
∇
