⍝ ADL query 8: transverse mass of missing ET and the leading lepton outside the best Z pair.
:Include 'lib/adl.apl'
(PT PHI MPT META MPHI MQ EPT EETA EPHI EQ)←'met.pt:number' 'met.phi:number' 'muons[].pt:number' 'muons[].eta:number' 'muons[].phi:number' 'muons[].charge:number' 'electrons[].pt:number' 'electrons[].eta:number' 'electrons[].phi:number' 'electrons[].charge:number' ⎕TABLE ⎕READ ⎕ARG[1]
HISTOGRAM ,(PT⍪PHI) Q8 ⍉{1}(MPT,EPT)(META,EETA)(MPHI,EPHI)(MQ,2×EQ)
