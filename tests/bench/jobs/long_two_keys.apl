⍝ A sum by two keys on a long file, written as CSV.
(A B V)←'id1:text' 'id2:text' 'v1:number' ⎕TABLE ⎕READ ⎕ARG[1]
ROWS←(A,',',B){⍺,',',⍕+/⍵}⌸V
'id1,id2,v1'
ROWS[⍋{1}ROWS]
