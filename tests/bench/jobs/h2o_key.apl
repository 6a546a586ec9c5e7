⍝ h2o group-by 1: sum v1 by id1.
(KEY V)←'id1:text' 'v1:number' ⎕TABLE ⎕READ ⎕ARG[1]
ROWS←KEY{⍺,' ',⍕+/⍵}⌸V
ROWS[⍋{1}ROWS]
