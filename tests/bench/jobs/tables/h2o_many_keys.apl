⍝ h2o group-by 3: sum v1 and mean v3 by id3; prints check sums.
T←'id3:text' 'v1:number' 'v3:number' ⎕TABLE ⎕READ ⎕ARG[1]
R←T.id3{(v1:+/⍵.v1 ⋄ v3:(+/⍵.v3)÷≢⍵)}⌸T
(⍕(≢R),⌈/R.v1),' ',2⍕+/R.v3
