⍝ Packs a text of N characters as counts and letters, such as 3a1b, and unpacks it again.
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
T←'aaaaaaaaabbc'[1+12|HASH ⍳N]
RUNS←(1,2≠/T)⊂T
PACKED←,(⎕TONUM ⍴RUNS),1↑RUNS
DIGIT←PACKED∊⎕D
BACK←(⎕NUM DIGIT⊆PACKED)/(~DIGIT)/PACKED
(≢RUNS),(≢PACKED),(+/⎕UCS PACKED),BACK≡T
