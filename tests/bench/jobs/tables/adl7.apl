⍝ ADL query 7: summed pt of the jets that are far from all leptons.
:Include 'lib/adl.apl'
T←'jets[].pt:number' 'jets[].eta:number' 'jets[].phi:number' 'muons[].pt:number' 'muons[].eta:number' 'muons[].phi:number' 'electrons[].pt:number' 'electrons[].eta:number' 'electrons[].phi:number' ⎕TABLE ⎕READ ⎕ARG[1]
Q7←{
  JETS←⍉(pt:⍵.'jets.pt' ⋄ eta:⍵.'jets.eta' ⋄ phi:⍵.'jets.phi')
  L←⍉(pt:⍵.'muons.pt',⍵.'electrons.pt' ⋄ eta:⍵.'muons.eta',⍵.'electrons.eta' ⋄ phi:⍵.'muons.phi',⍵.'electrons.phi')
  L←(L.pt>10)/L
  DPHI←((○2)|(○1)+JETS.phi∘.-L.phi)-○1
  +/((JETS.pt>30)∧~∨/0.16>(DPHI*2)+(JETS.eta∘.-L.eta)*2)/JETS.pt
}
HISTOGRAM Q7¨T
