⍝ ADL query 6: pt and largest b-tag of the trijet nearest the top mass.
:Include 'lib/adl.apl'
(PT ETA PHI MASS BTAG)←'jets[].pt:number' 'jets[].eta:number' 'jets[].phi:number' 'jets[].mass:number' 'jets[].btag:number' ⎕TABLE ⎕READ ⎕ARG[1]
BEST←Q6 (3≤⍴PT)⌿⍉{1}PT ETA PHI MASS BTAG
HISTOGRAM BEST[;1]
HISTOGRAM 0.01+200×BEST[;2]     ⍝ off the edges of the bins, where ⌊ is tolerant and NumPy is not
