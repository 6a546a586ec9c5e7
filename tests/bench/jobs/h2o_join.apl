⍝ h2o join: inner, on a text key that is unique on the right; prints check sums.
(ID V)←'id3:text' 'v3:number' ⎕TABLE ⎕READ ⎕ARG[1]
(KEY W)←'id3:text' 'w:number' ⎕TABLE ⎕READ ⎕ARG[2]
AT←KEY⍳{1}ID ⋄ FOUND←AT≤≢W
(⍕+/FOUND),' ',2⍕(+/FOUND/V),+/W[FOUND/AT]
