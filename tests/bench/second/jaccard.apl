⍝ Jaccard similarity of the tags of N articles to each of eight queries: the sum of each article's best in thousandths, those above a fifth, and the sum of the best queries.
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
N←⊃⎕NUM ⎕ARG
LEN←1+20|HASH ⍳N
TAGS←∪LEN⍴60|HASH N+⍳+/LEN
QUERIES←∪(5+⍳8)⍴60|HASH 777+⍳76
SIMILAR←{BOTH←+/TAGS∊⍵ ⋄ ⌊(1000×BOTH)÷(⍴TAGS)+(⍴⍵)-BOTH}
S←⍉SIMILAR¨QUERIES
BEST←⌈/S
(+/BEST),(+/BEST>200),+/⊃⍒S
