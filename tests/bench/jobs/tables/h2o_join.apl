⍝ h2o join: inner, on a text key that is unique on the right; prints check sums.
:Import 'std' :As S
A←'id3:text' 'v3:number' ⎕TABLE ⎕READ ⎕ARG[1]
B←'id3:text' 'w:number' ⎕TABLE ⎕READ ⎕ARG[2]
J←A.id3 S.JOIN B.id3
(⍕≢J),' ',2⍕(+/A.v3[J.left]),+/B.w[J.right]
