⍝ h2o group-by 2: sum v1 by id1 and id2.
T←'id1:text' 'id2:text' 'v1:number' ⎕TABLE ⎕READ ⎕ARG[1]
ROWS←(⍉(a:T.id1 ⋄ b:T.id2)){⍺.a,' ',⍺.b,' ',⍕+/⍵}⌸T.v1
ROWS[⍋{1}ROWS]
