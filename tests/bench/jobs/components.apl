⍝ How many connected components there are, and the size of the largest.
(U V)←'sep= ' '#1:number' '#2:number' ⎕TABLE ⎕READ ⎕ARG[1]
U+←1 ⋄ V+←1 ⋄ N←⌈/U⌈V
STEP←{L←⍵ ⋄ L[⍵[U]]⌊←⍵[V] ⋄ L[⍵[V]]⌊←⍵[U] ⋄ {⍵[⍵]}⍣≡L}
SIZES←⍴=STEP⍣≡⍳N
(≢SIZES),⌈/SIZES
