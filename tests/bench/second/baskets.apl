⍝ Counts the pairs of products bought together in N baskets: all pairs, the distinct ones, and the commonest with its count.
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
N←⊃⎕NUM ⎕ARG
⎕IO←0
LEN←1+14|HASH ⍳N
H←HASH N+⍳+/LEN
BASKETS←∪LEN⍴(500|H)⌊500|⌊H÷500
PAIRS←,{(,⍵∘.<⍵)/,(500×⍵)∘.+⍵}¨BASKETS
COUNT←250000⍴0
COUNT[PAIRS]+←1
TOP←⊃COUNT⍳⌈/COUNT
(≢PAIRS),(+/COUNT>0),(500 500⊤TOP),COUNT[TOP]
