⍝ Named steps, with a helper function for one entry.
∇R:2:N←D:0:N SPLIT S:1:N;CUTS;KEEP
KEEP←S≠D
CUTS←(1,(~KEEP),1)/⍳2+⍴S
R←((1↓CUTS)-1+¯1↓CUTS)⍴KEEP/S
∇
A←' ' SPLIT ⎕LINES ⎕ARG[1],'/text.txt'
A←(⌊(⍴{2}A)÷10)↑{2}A
∇R:1:0←TURN:0:0 ENTRY LINE:2:0
R←,((TURN↓{1}LINE),{1}'|',{1}TURN↑{1}LINE),' '
∇
∇R←KERNEL;N;ORDER;TURNS;OWNERS
N←⍴{1}A
ORDER←⍋{1},{1}A
TURNS←,(⍳N)-1
OWNERS←N/⍳⍴N
R←TURNS[ORDER] ENTRY A[OWNERS[ORDER]]
∇
