#!/usr/bin/env carrier
⍝ Looks for Z bosons in collision events: pairs of muons with opposite charges whose invariant mass
⍝ is near 91 GeV. The input is JSON Lines or Parquet, and an event has any number of muons.
⍝ Usage: muon_pairs [FILE]; without a file it reads standard input.

:Import 'std' :As S

⍝ The mass of each such pair in one event. It has a row for each of pt, eta, phi and charge.
∇R:1:0←MASSES MUONS:2:0;PT;ETA;PHI;CHARGE;N
(PT ETA PHI CHARGE)←MUONS
N←⍳⍴PT
R←(2×(PT∘.×PT)×(6○ETA∘.-ETA)-2○PHI∘.-PHI)*0.5
R←(,(N∘.<N)∧0>CHARGE∘.×CHARGE)/,R
∇

⍝ Each field has a row for each event, and so has MASS.
(PT ETA PHI CHARGE)←'muons[].pt:number' 'muons[].eta:number' 'muons[].phi:number' 'muons[].charge:number' ⎕LOAD (⎕ARG,{1}'-')[1]
MASS←MASSES ⍉{1}PT ETA PHI CHARGE
→(0=≢MASS)/0
PAIRS←⍉(event:⍸⍴MASS ⋄ mass:,MASS)
NEAR←(10>|PAIRS.mass-91.19)/PAIRS
NEAR.mass←1 S.ROUND NEAR.mass

(events:≢MASS ⋄ pairs:≢PAIRS ⋄ 'near the Z':≢NEAR)
''
NEAR
