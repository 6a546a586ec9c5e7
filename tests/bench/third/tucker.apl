⍝ Projects an N by N by N tensor onto a 24 by 24 by 24 core, by a product along each mode.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
T←((N⍴N)⍴N)⍴10|HASH ⍳N×N×N
FACTOR←{(24⍴N)⍴¯2+5|HASH (⍵×100000000)+⍳24×N}
MODE←{1 2 0⍉⍵+.×⍺}
CORE←(FACTOR 3) MODE (FACTOR 2) MODE (FACTOR 1) MODE T
(+/,|CORE),(⌈/,CORE),|+/(1+⍳24)×+/+/CORE
