⍝ Compares twelve candidates pair by pair on the marks of N voters, and finds the Copeland and the minimax winners.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
K←12
APPEAL←7|HASH 99+⍳K
MARKS←APPEAL+⍤1⊢(N⍴K)⍴50|HASH ⍳N×K
PREFER←+⌿{⍵∘.>⍵}⍤1⊢MARKS
MARGIN←PREFER-⍉PREFER
COPELAND←+/×MARGIN
WORST←⌊/MARGIN
(⊃⍒COPELAND),(⊃⍒WORST),(+/,|MARGIN),(1+⍳K)+.×+/PREFER
