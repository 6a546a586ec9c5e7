⍝ ADL query 5: missing ET with an opposite-charge muon pair from 60 to 120.
:Include 'lib/adl.apl'
(MET PT ETA PHI CHARGE)←'met.pt:number' 'muons[].pt:number' 'muons[].eta:number' 'muons[].phi:number' 'muons[].charge:number' ⎕TABLE ⎕READ ⎕ARG[1]
HISTOGRAM (Q5 ⍉{1}PT ETA PHI CHARGE)/MET
