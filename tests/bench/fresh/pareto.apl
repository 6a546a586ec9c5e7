⍝ Finds which of N offers, each scored in five ways, no other offer beats in all of them.
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
S←(N⍴5)⍴100|HASH ⍳5×N
BEATS←(S∧.≥S)∧S∨.>S
LOSSES←+⌿BEATS
(+/LOSSES=0),(+/⍸LOSSES=0),(⌈/+/BEATS),+/LOSSES
