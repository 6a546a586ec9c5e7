⍝ The functions that the tests give records to.
∇R:0:0←DOT POINTS:2:0;X;Y
(X Y)←POINTS
R←+/X×Y
∇
∇R:0:0←NORM POINT:1:0;X;Y
(X Y)←POINT
R←(X×X)+Y×Y
∇
∇R:0:0←RATIO POINT:1:0;X;Y
(X Y)←POINT
R←X÷Y
∇
∇R:1:0←LIMIT:0:0 PICK POINTS:2:0;X;Y;⎕IO
(X Y)←POINTS ⋄ ⎕IO←0
:If 0=⍴X ⋄ R←⍬ ⋄ :Else ⋄ R←Y[⍸X>LIMIT] ⋄ :EndIf
∇
∇R:0:0←A:2:0 CLOSE B:2:0;X;Y;U;V
(U V)←B
(X Y)←A
R←+/,(X∘.=U)∨Y∘.=V
∇
⍝ It needs the argument whole, too.
∇R:0:0←TOTAL POINTS:2:0;X;Y
(X Y)←POINTS
R←(+/X)++/,POINTS
∇
∇R:1:0←BADGE PERSON:2:0;NAME;AGE
(NAME AGE)←PERSON
R←NAME,' ',⍕AGE
∇
∇R:1:N←BOTH LISTS:2:N;X;Y
(X Y)←LISTS
R←X∩Y
∇
∇R:0:0←LATE POINT:1:0;X;Y
R←0
(X Y)←POINT
∇
∇R:1:0←SPELLED LETTERS:2:0;K;T;TITLE
(K T TITLE)←LETTERS
R←TITLE,T[⍒K]
∇
⍝ The compiler cannot follow how these pair T.
∇R:1:0←MIRRORED LETTERS:2:0;K;T
(K T)←LETTERS
R←T[⍋⌽K]
∇
∇R:1:0←BESIDE LETTERS:2:0;K;T;W
(K T W)←LETTERS
R←T[⍋⌽K],⍕+/W
∇
∇R:1:0←COPIED LETTERS:2:0;K;T;U
(K T U)←LETTERS
R←T[⍋K],⍕+/U=⌽T
∇
∇R:1:0←K:1:0 KEYED LETTERS:2:0;W;T
(W T)←LETTERS
R←T[⍋⌽K],⍕+/K×W
∇
∇R:1:0←WHOLE LETTERS:2:0;K;T
(K T)←LETTERS
R←LETTERS[2;⍋⌽K]
∇
∇R:1:0←APPLIED SYSTEM:3:0;M;V
(M V)←SYSTEM
R←M+.×,V
∇
⍝ It takes the name by place, but the other fields in any order.
∇R:1:0←INITIALS PERSON:2:0;NAME;K;W
(NAME K W)←PERSON
R←(2↑NAME),⍕+/K×W
∇
