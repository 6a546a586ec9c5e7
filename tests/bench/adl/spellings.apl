⍝ ADL queries 4 to 6 again.

⍝ It gives the event's MET or nothing, so that NumPy has no mask to apply.
∇R:1:0←MET:0:0 Q4_MET PT:1:0
R←(2≤+/PT>40)/MET
∇

⍝ The rest do no work on pairs and triples that do not count.
∇R:0:0←Q5_INDICES MUONS:2:0;PT;ETA;PHI;CHARGE;P;N;M
(PT ETA PHI CHARGE)←MUONS ⋄ P←⍸CHARGE>0 ⋄ N←⍸CHARGE<0
M←(2×(PT[P]∘.×PT[N])×(6○ETA[P]∘.-ETA[N])-2○PHI[P]∘.-PHI[N])*0.5
R←∨/,(M>60)∧M<120
∇

∇R:0:0←Q5_LOOPS MUONS:2:0;PT;ETA;PHI;CHARGE;I;J;M
(PT ETA PHI CHARGE)←MUONS ⋄ R←0
:For I :In ⍳⍴PT
  :For J :In ⍳I-1
    :If CHARGE[I]≠CHARGE[J]
      M←(2×PT[I]×PT[J]×(6○ETA[I]-ETA[J])-2○PHI[I]-PHI[J])*0.5
      R∨←(M>60)∧M<120
    :EndIf
  :EndFor
:EndFor
∇

⍝ These two take any event, and give nothing for one with fewer than three jets.
∇R:1:0←Q6_INDICES JETS:2:0;PT;ETA;PHI;MASS;BTAG;N;I;J;K;X;Y;Z;E;P2;BEST
(PT ETA PHI MASS BTAG)←JETS ⋄ N←⍳⍴PT
:If 3>⍴PT ⋄ R←⍬ ⋄ :Return ⋄ :EndIf
J←,⍳N-1 ⋄ K←,⍳J-1 ⋄ I←(J-1)/(N-1)/N ⋄ J←(J-1)/J
X←PT×2○PHI ⋄ Y←PT×1○PHI ⋄ Z←PT×5○ETA ⋄ E←((PT×PT)+(Z×Z)+MASS×MASS)*0.5
P2←((X[I]+X[J]+X[K])*2)+(Y[I]+Y[J]+Y[K])*2
BEST←⊃⍋|172.5-(((E[I]+E[J]+E[K])*2)-P2+(Z[I]+Z[J]+Z[K])*2)*0.5
R←(P2[BEST]*0.5),⌈/BTAG[I[BEST],J[BEST],K[BEST]]
∇

∇R:1:0←Q6_LOOPS JETS:2:0;PT;ETA;PHI;MASS;BTAG;X;Y;Z;E;I;J;K;P2;OFF;LEAST
(PT ETA PHI MASS BTAG)←JETS ⋄ R←⍬ ⋄ LEAST←1E300
X←PT×2○PHI ⋄ Y←PT×1○PHI ⋄ Z←PT×5○ETA ⋄ E←((PT×PT)+(Z×Z)+MASS×MASS)*0.5
:For I :In ⍳⍴PT
  :For J :In ⍳I-1
    :For K :In ⍳J-1
      P2←((+/X[I J K])*2)+(+/Y[I J K])*2
      OFF←|172.5-(((+/E[I J K])*2)-P2+(+/Z[I J K])*2)*0.5
      :If OFF<LEAST ⋄ LEAST←OFF ⋄ R←(P2*0.5),⌈/BTAG[I J K] ⋄ :EndIf
    :EndFor
  :EndFor
:EndFor
∇
