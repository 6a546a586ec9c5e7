⍝ The library that the tests call.
SCALE←10
STOP←'the' 'a'
CALLS←0
KEPT←⍬
⍞←'loaded'

⍝ Each item once.
∇R:1:N←REMDUP V:1:N
R←((V⍳V)=⍳⍴V)/V
∇
∇R:1:N←SAME V:1:N
R←V
∇
∇R:0:N←FIRST V:1:N
R←⊃V
∇
∇R:0:0←SUM V:1:0
R←+/V
∇
∇R:0:0←MEAN V:1:0
R←(+/V)÷⍴V
∇
∇R:0:0←MOST V:1:0
R←⌈/V
∇
∇R:0:0←LENGTH V:1:N
R←⍴V
∇
∇R:0:0←SCALED X:0:0
R←SCALE×X
∇
∇R:0:0←INVERSE X:0:0
R←÷X
∇
∇R:1:0←POSITIVE V:1:0
R←V>0
∇
∇R:1:0←LIMIT:0:0 ABOVE V:1:0
R←(V>LIMIT)/V
∇
∇R:1:N←A:1:N JOIN B:1:N
R←A,B
∇
∇R:2:0←WORDS T:1:0
R←((T≠' ')⊆T)~{1}STOP
∇
∇R:1:0←UPPER T:1:0
R←1 ⎕C T
∇
∇R:1:0←EITHER X:0:0
:If X>0 ⋄ R←'yes' ⋄ :Else ⋄ R←,X ⋄ :EndIf
∇
∇R:1:0←ZEROED V:1:0
V[1]←0 ⋄ R←V
∇
∇R:0:0←COUNTED X:0:0
R←CALLS←CALLS+1
∇
⍝ Gives the sum of the argument of the call before.
∇R:0:0←SWAP V:1:0
R←⌊+/KEPT ⋄ KEPT←V
∇
∇R:0:0←ROLL N:0:0
R←?N
∇
∇R:0:0←SEED N:0:0
R←⎕RL←N
∇
∇R:0:0←SEEDED_ROLL N:0:0;⎕RL
⎕RL←1 ⋄ R←?N
∇
∇R:0:0←SAY X:0:0
⎕←R←X
∇
∇R:0:0←DEPTH N:0:0
:If N=0 ⋄ R←0 ⋄ :Else ⋄ R←1+DEPTH N-1 ⋄ :EndIf
∇
∇R:1:0←HUGE N:0:0
R←⍋N⍴1
∇
∇R:0:0←QUIT N:0:0
R←⎕EXIT N
∇
∇R:0:0←WRONG V:1:0
R←V
∇
∇R:0:0←len V:1:0
R←⍴V
∇
∇R:0:0←lambda X:0:0
R←X+1
∇
∇R:0:0←DOT POINTS:2:0;X;Y
(X Y)←POINTS
R←+/X×Y
∇
∇R←UNBOUNDED V
R←V
∇
