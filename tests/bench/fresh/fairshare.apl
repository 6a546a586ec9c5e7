⍝ Shares N gifts between two people by trying every way: the least difference, and how many ways are within 50.
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
VALUE←100+900|HASH ⍳N
LEAST←{⍺>N:|⍵ ⋄ ((⍺+1)∇ ⍵+VALUE[⍺])⌊(⍺+1)∇ ⍵-VALUE[⍺]}
FAIR←{⍺>N:50≥|⍵ ⋄ ((⍺+1)∇ ⍵+VALUE[⍺])+(⍺+1)∇ ⍵-VALUE[⍺]}
(1 LEAST 0),1 FAIR 0
