⍝ ADL query 7: summed pt of the jets that are far from all leptons.
:Include 'lib/adl.apl'
(JPT JETA JPHI MPT META MPHI EPT EETA EPHI)←'jets[].pt:number' 'jets[].eta:number' 'jets[].phi:number' 'muons[].pt:number' 'muons[].eta:number' 'muons[].phi:number' 'electrons[].pt:number' 'electrons[].eta:number' 'electrons[].phi:number' ⎕TABLE ⎕READ ⎕ARG[1]
HISTOGRAM (⍉{1}JPT JETA JPHI) Q7 ⍉{1}(MPT,EPT)(META,EETA)(MPHI,EPHI)
