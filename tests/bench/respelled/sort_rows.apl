⍝ The reverse of a descending sort, in named steps.
∇R:1:N←SORT V:1:N;ORDER
ORDER←⍒V
R←⌽V[ORDER]
∇
V←⎕NUMS ⎕LINES ⎕ARG[1],'/rows.txt'
∇R←KERNEL
R←SORT V
∇
