⍝ ADL query 3: pt of central jets.
:Include 'lib/adl.apl'
T←'pt←jets[].pt:number' 'eta←jets[].eta:number' ⎕TABLE ⎕READ ⎕ARG[1]
HISTOGRAM ,(1>|T.eta)/T.pt
