⍝ A concordance of a text of N characters: where each distinct word occurs, and its longest absence.
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
T←'etaoinsh   '[1+11|HASH ⍳N]
W←(T≠' ')⊆T
PLACES←={1}W
GAP←⌈/0,¯2-/PLACES
(≢W),(≢PLACES),(+/1=⍴PLACES),(+/GAP),+/(⍴PLACES)×⍴W[⊃PLACES]
