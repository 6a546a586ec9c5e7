⍝ How many connected components there are, and the size of the largest.
E←'sep= ' 'u←#1:number' 'v←#2:number' ⎕TABLE ⎕READ ⎕ARG[1]
E.u+←1 ⋄ E.v+←1 ⋄ N←⌈/E.u⌈E.v
STEP←{L←⍵ ⋄ L[⍵[E.u]]⌊←⍵[E.v] ⋄ L[⍵[E.v]]⌊←⍵[E.u] ⋄ {⍵[⍵]}⍣≡L}
SIZES←⍴=STEP⍣≡⍳N
(≢SIZES),⌈/SIZES
