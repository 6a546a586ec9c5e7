⍝ Sends N messages in the Hamming (15,11) code over a noisy channel: the words corrected, and the words and bits still wrong.
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
N←⊃⎕NUM ⎕ARG
H←⍉(4⍴2)⊤⍳15
DATA←(⍳15)~1 2 4 8
G←(⍳15)∘.=DATA
G[8 4 2 1]←H[;DATA]
MSG←(11⍴2)⊤HASH ⍳N
CODE←MSG≠.∧G
GOT←CODE≠(32|HASH N+⍳N)∘.=⍳15
GOT←GOT≠(64|HASH (2×N)+⍳N)∘.=⍳15
PLACE←2⊥GOT≠.∧H
FIXED←GOT≠PLACE∘.=⍳15
WRONG←+/MSG≠FIXED[;DATA]
(+/PLACE≠0),(+/WRONG>0),+/WRONG
