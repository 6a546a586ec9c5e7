⍝ h2o group-by 1: sum v1 by id1.
T←'id1:text' 'v1:number' ⎕TABLE ⎕READ ⎕ARG[1]
ROWS←T.id1{⍺,' ',⍕+/⍵.v1}⌸T
ROWS[⍋{1}ROWS]
