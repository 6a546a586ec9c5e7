⍝ Casts parallel rays through an N by N screen at 64 spheres: the pixels hit, their depths, and the owners.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
CX←N|HASH ⍳64 ⋄ CY←N|HASH 100+⍳64
CZ←N+N|HASH 200+⍳64
RAD←2+(⌊N÷6)|HASH 300+⍳64
DX←((⍳N)∘.-CX)*2 ⋄ DY←((⍳N)∘.-CY)*2
GAP←(RAD×RAD)-⍤1⊢DY∘.+{1}DX
FAR←10×N
DEPTH←(FAR×GAP<0)+(GAP≥0)×CZ-⍤1⌊(0⌈GAP)*0.5
FRONT←⌊/DEPTH
HIT←FRONT<FAR
(+/,HIT),(+/,HIT×FRONT),+/,HIT×⊃⍋DEPTH
