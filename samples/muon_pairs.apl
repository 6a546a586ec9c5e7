#!/usr/bin/env carrier
⍝ Looks for Z bosons in collision events: pairs of muons with opposite charges whose invariant mass
⍝ is near 91 GeV. Each line of the input is an event in JSON, with any number of muons.
⍝ Usage: muon_pairs [FILE]; without a file it reads standard input.

⍝ The mass of each such pair in one event. A muon is a row: pt, eta, phi and charge.
∇R:1:0←MASSES MUONS:2:0;PT;ETA;PHI;CHARGE;N
(PT ETA PHI CHARGE)←MUONS
N←⍳⍴PT
R←(2×(PT∘.×PT)×(6○ETA∘.-ETA)-2○PHI∘.-PHI)*0.5
R←(,(N∘.<N)∧0>CHARGE∘.×CHARGE)/,R
∇

⍝ Each field has a row for each event.
(PT ETA PHI CHARGE)←'muons[].pt:number' 'muons[].eta:number' 'muons[].phi:number' 'muons[].charge:number' ⎕TABLE ⎕READ (⎕ARG,{1}'-')[1]
MASS←MASSES ⍉{1}PT ETA PHI CHARGE
→(0=≢MASS)/0
NEAR←10>|MASS-91.19
(⍕≢MASS),' events, ',(⍕+/⍴MASS),' pairs, ',(⍕+/,NEAR),' near the Z'
FOUND←⍸∨/NEAR
'event ',(⍕⍪FOUND),': ',1⍕(NEAR/MASS)[FOUND]
