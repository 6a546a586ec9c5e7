⍝ h2o group-by 2: sum v1 by id1 and id2.
(A B V)←'id1:text' 'id2:text' 'v1:number' ⎕TABLE ⎕READ ⎕ARG[1]
ROWS←(A,' ',B){⍺,' ',⍕+/⍵}⌸V
ROWS[⍋{1}ROWS]
