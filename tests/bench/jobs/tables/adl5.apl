⍝ ADL query 5: missing ET with an opposite-charge muon pair from 60 to 120.
:Include 'lib/adl.apl'
T←'met←met.pt:number' 'pt←muons[].pt:number' 'eta←muons[].eta:number' 'phi←muons[].phi:number' 'charge←muons[].charge:number' ⎕TABLE ⎕READ ⎕ARG[1]
Q5←{M←MASSES ⍵ ⋄ ∨/,(⍵.charge∘.≠⍵.charge)∧(M>60)∧M<120}
HISTOGRAM (Q5¨T)/T.met
