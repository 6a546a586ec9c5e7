⍝ Finds the output that N sectors of an economy need to meet eight final demands, by iterating the Leontief model.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
CASES←8
A←(N⍴N)⍴(100|HASH ⍳N×N)÷80×N
DEMAND←(CASES⍴N)⍴100+900|HASH (N×N)+⍳CASES×N
OUTPUT←{DEMAND+⍵+.×A}⍣40⊢DEMAND
(⌊+/OUTPUT),⊃⍒+⌿OUTPUT
