⍝ Casts the shadows of a low sun in the east, the south and the west on an N by N terrain, and tallies the light.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
STEP←(N⍴N)⍴¯4+9|HASH ⍳N×N
HEIGHT←(+\STEP)++⍀STEP
LIT←{RAY←⍵+⍤1⊢⍺×⍳N ⋄ RAY=⌈\RAY}
WEST←1 LIT HEIGHT
EAST←⌽1 LIT ⌽HEIGHT
SOUTH←⊖⍉3 LIT ⍉⊖HEIGHT
LIGHT←WEST+EAST+2×SOUTH
(+/(⍳5)∘.=,LIGHT),+/,LIGHT×HEIGHT
