⍝ Remove duplicates from every row.
V←⎕NUMS ⎕LINES ⎕ARG[1],'/rows.txt'
∇R←KERNEL
R←∪V
∇
