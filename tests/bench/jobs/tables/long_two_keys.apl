⍝ A sum by two keys on a long file, written as CSV.
T←'id1:text' 'id2:text' 'v1:number' ⎕TABLE ⎕READ ⎕ARG[1]
R←(⍉(id1:T.id1 ⋄ id2:T.id2)){(id1:⍺.id1 ⋄ id2:⍺.id2 ⋄ v1:+/⍵.v1)}⌸T
⎕TOCSV R[⍋R]
