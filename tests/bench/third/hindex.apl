⍝ Groups N papers by author, and gives the sums of the authors' h-indices and g-indices, and the best h.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
AUTHORS←1+⌊N÷25
WHO←⌊((AUTHORS|HASH ⍳N)+AUTHORS|HASH N+⍳N)÷2
CITES←⌊2000÷5+400|HASH (2×N)+⍳N
PAPERS←CITES[=WHO]
RANKED←(⍒PAPERS)⊇PAPERS
PLACE←1+⍳⍴RANKED
H←+/RANKED≥PLACE
G←+/(+\RANKED)≥PLACE×PLACE
(≢H),(+/H),(+/G),⌈/H
