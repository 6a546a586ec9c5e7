⍝ Merges twelve cloudy satellite scenes of N by N pixels by the greenest clear view, and averages blocks of 4 by 4.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
SCENES←12
H←HASH((SCENES⍴N)⍴N)⍴⍳SCENES×N×N
RED←100+1024|H
NIR←300+2048|⌊H÷1024
CLEAR←3≤⌊H÷2097152
NDVI←CLEAR×⌊(2000×NIR)÷NIR+RED
BEST←⌈⌿NDVI
WHEN←+⌿∧⍀NDVI≠⍤2⊢BEST
B←⌊N÷4
ACROSS←+/((N⍴B)⍴4)⍴,BEST
COARSE←⌊(+/{1}((B⍴4)⍴B)⍴,ACROSS)÷16
(+/,BEST),(+/,WHEN),(+/,3>+⌿CLEAR),(+/,COARSE),+/,COARSE>1700
