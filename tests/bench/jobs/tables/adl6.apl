⍝ ADL query 6: pt and largest b-tag of the trijet nearest the top mass.
:Include 'lib/adl.apl'
EVENTS←'pt←jets[].pt:number' 'eta←jets[].eta:number' 'phi←jets[].phi:number' 'mass←jets[].mass:number' 'btag←jets[].btag:number' ⎕TABLE ⎕READ ⎕ARG[1]
Q6←{
  N←⍳⍴⍵.pt
  T←1+((3⍴⍴⍵.pt)⊤¯1+⍸,(N∘.<N)∘.1 2 2 3∧N∘.<N)
  X←⍵.pt×2○⍵.phi ⋄ Y←⍵.pt×1○⍵.phi ⋄ Z←⍵.pt×5○⍵.eta ⋄ E←((⍵.pt×⍵.pt)+(Z×Z)+⍵.mass×⍵.mass)*0.5
  P2←((+/X[T])*2)+(+/Y[T])*2
  BEST←⊃⍋|172.5-(((+/E[T])*2)-P2+(+/Z[T])*2)*0.5
  (pt:P2[BEST]*0.5 ⋄ btag:⌈/⍵.btag[T[BEST]])
}
TOP←Q6¨(3≤⍴EVENTS.pt)/EVENTS
HISTOGRAM TOP.pt
HISTOGRAM 0.01+200×TOP.btag     ⍝ off the edges of the bins, where ⌊ is tolerant and NumPy is not
