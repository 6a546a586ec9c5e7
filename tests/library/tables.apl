⍝ Functions that give records, or read the fields of their arguments by name.
∇R:0:0←SUMMARY V:1:0
R←(count:≢V ⋄ total:+/V ⋄ first?:(1⌊≢V)↑V ⋄ 'above 1':(V>1)/V ⋄ label:'n=',⍕≢V)
∇
∇R:1:0←RUNS V:1:N
R←V{(item:⍺ ⋄ count:≢⍵)}⌸V
∇
⍝ Its effect must happen once for each row, and not for each field.
SEEN←⍬
∇R:0:0←NUMBERED X:0:0
SEEN,←X
R←(call:≢SEEN ⋄ again:≢SEEN ⋄ inverse:÷X)
∇
∇R:0:0←CENTRAL JETS:1:0
R←+/(1>|JETS.eta)/JETS.pt
∇
∇R:0:0←LIMIT:0:0 LEADING JETS:1:0;T
T←⍉(pt:JETS.pt ⋄ eta:JETS.'the eta')
T←(T.pt>LIMIT)/T
R←(count:≢T ⋄ eta?:(1⌊≢T)↑T[⍒T.pt].eta)
∇
∇R:0:0←DOUBLED P:0:0
R←{P.x×⍵}2
∇
∇R:0:0←GREETED P:1:0
R←(text:'Hi ',P.name ⋄ next:1+⊃P.age)
∇
