⍝ ADL query 8: transverse mass of missing ET and the leading lepton outside the best Z pair.
:Include 'lib/adl.apl'
T←'met.pt:number' 'met.phi:number' 'muons[].pt:number' 'muons[].eta:number' 'muons[].phi:number' 'muons[].charge:number' 'electrons[].pt:number' 'electrons[].eta:number' 'electrons[].phi:number' 'electrons[].charge:number' ⎕TABLE ⎕READ ⎕ARG[1]
⍝ One mass or none. A lepton's kind is its charge, doubled for an electron.
Q8←{
  MUONS←⍉(pt:⍵.'muons.pt' ⋄ eta:⍵.'muons.eta' ⋄ phi:⍵.'muons.phi' ⋄ kind:⍵.'muons.charge')
  L←MUONS,⍉(pt:⍵.'electrons.pt' ⋄ eta:⍵.'electrons.eta' ⋄ phi:⍵.'electrons.phi' ⋄ kind:2×⍵.'electrons.charge')
  N←≢L ⋄ PAIRS←⍸,0=L.kind∘.+L.kind
  (N<3)∨0=⍴PAIRS:⍬
  M←,MASSES L
  REST←L[(⍳N)~1+(N,N)⊤¯1+PAIRS[⊃⍋|91.2-M[PAIRS]]]
  TOP←REST[⊃⍒REST.pt]
  ,(2×⍵.'met.pt'×TOP.pt×1-2○⍵.'met.phi'-TOP.phi)*0.5
}
HISTOGRAM ,Q8¨T
