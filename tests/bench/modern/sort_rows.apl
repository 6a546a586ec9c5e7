⍝ Sort every row, through a bounded function.
V←⎕NUMS ⎕LINES ⎕ARG[1],'/rows.txt'
∇R←KERNEL
R←{⍵[⍋⍵]}⍤1⊢V
∇
