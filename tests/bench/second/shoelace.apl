⍝ Measures N polygons of 3 to 16 corners: twice their area, the lattice points on their edges, and those that always turn one way.
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
N←⊃⎕NUM ⎕ARG
LEN←3+14|HASH ⍳N
H←HASH N+⍳+/LEN
X←LEN⍴1000|H
Y←LEN⍴1000|⌊H÷1000
AREA←|+/(X×1⌽Y)-Y×1⌽X
DX←(1⌽X)-X
DY←(1⌽Y)-Y
EDGE←+/DX∨DY
TURN←(DX×1⌽DY)-DY×1⌽DX
(+/AREA),(+/EDGE),+/(∧/TURN>0)∨∧/TURN<0
