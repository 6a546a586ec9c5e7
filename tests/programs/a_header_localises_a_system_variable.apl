∇R←ZERO N;⎕IO
R←⍳N
⎕IO←0
R←R,INNER N
∇
∇R←INNER N
R←(⍳N),'abc'⍳'b'
∇
ZERO 2
⍳2
