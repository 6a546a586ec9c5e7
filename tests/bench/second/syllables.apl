⍝ Counts the words and syllables of N sentences: both totals, the words of three syllables or more, and the sentences that are hard to read.
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
N←⊃⎕NUM ⎕ARG
LEN←20+100|HASH ⍳N
LINES←LEN⍴'aeeeioubcdfghlmnprsstty     '[1+28|HASH N+⍳+/LEN]
WORDS←(LINES≠' ')⊆LINES
VOWEL←WORDS∊'aeiouy'
RUNS←+/2</0,VOWEL
SYL←1⌈RUNS-'e'=⊃⌽WORDS
NW←⍴SYL
NS←+/SYL
HARD←((39×NW×NW)+1180×NS)>2559×NW
(+/NW),(+/NS),(+/,SYL≥3),+/HARD
