⍝ h2o group-by 3: sum v1 and mean v3 by id3; prints check sums.
(KEY V1 V3)←'id3:text' 'v1:number' 'v3:number' ⎕TABLE ⎕READ ⎕ARG[1]
G←={1}KEY
(⍕(≢G),⌈/+/V1[G]),' ',2⍕+/(+/V3[G])÷⍴G
