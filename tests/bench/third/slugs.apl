⍝ Turns N titles into URL slugs of at most 24 characters, sorts them, and gives a checksum of the order.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
LEN←10+40|HASH ⍳N
TITLES←LEN⍴'etaoinshrdlucmETAOIN019    ,.!-?'[32|HASH N+⍳+/LEN]
LOW←⎕C TITLES
WORDS←(LOW∊⎕D,⎕C ⎕A)⊆LOW
SLUGS←1↓,/'-',WORDS
SLUGS←(24⌊⍴SLUGS)↑SLUGS
SLUGS←(-'-'=⊃⌽SLUGS)↓SLUGS
SORTED←SLUGS[⍋{1}SLUGS]
(+/⍴SLUGS),(+/,SLUGS='-'),+/(⍴SORTED)×1000|⍳N
