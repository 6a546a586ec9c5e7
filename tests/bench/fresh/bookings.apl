⍝ Merges the overlapping ones of N bookings in each room, and totals the blocks and the busy time.
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
ROOM←(1+⌊N÷30)|HASH 3×⍳N
START←5000|HASH 1+3×⍳N
END←START+1+200|HASH 2+3×⍳N
G←=ROOM
G←(⍋START[G])⊇G
S←START[G]
REACH←⌈\END[G]
FIRST←S>¯1,¯1↓REACH
BUSY←((1⌽FIRST)/REACH)-FIRST/S
(+/⍴BUSY),(+/,BUSY),⌈/+/BUSY
