⍝ Estimates the reserves of N insurance portfolios from ten years of paid claims, by the chain ladder method.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
Y←10
KNOWN←Y>(⍳Y)∘.+⍳Y
CLAIMS←(KNOWN×⍤1⊢Y-⍳Y)×⍤2⊢((N⍴Y)⍴Y)⍴50+200|HASH ⍳N×Y×Y
PAID←+\CLAIMS
BOTH←1↓KNOWN
FACTOR←(+/⍉BOTH×⍤2⊢1↓PAID)÷+/⍉BOTH×⍤2⊢¯1↓PAID
GROWTH←×\1,⌽FACTOR
LATEST←+/CLAIMS
RESERVE←LATEST×GROWTH-1
(⌊(+/,RESERVE)÷1000),(⌊⌈/+/RESERVE),(+/FACTOR[;0]>2),+/,LATEST
