⍝ ADL query 3: pt of central jets.
:Include 'lib/adl.apl'
(PT ETA)←'jets[].pt:number' 'jets[].eta:number' ⎕TABLE ⎕READ ⎕ARG[1]
HISTOGRAM ,PT Q3 ETA
