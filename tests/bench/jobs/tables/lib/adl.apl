⍝ What the ADL queries share. A particle is a record.
⍝ 100 bins from 0 to 200; the last takes the overflow.
HISTOGRAM←{H←100⍴0 ⋄ H[1+99⌊⌊⍵÷2]+←1 ⋄ ⍕H}

⍝ The invariant mass of each pair of a table of particles.
MASSES←{(2×(⍵.pt∘.×⍵.pt)×(6○⍵.eta∘.-⍵.eta)-2○⍵.phi∘.-⍵.phi)*0.5}
