⍝ Tidies N lines: trims them, squeezes runs of blanks, and gives each word one capital.
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
LEN←10+50|HASH 7×⍳N
L←LEN⍴'abcdeFGHij   '[1+13|HASH ⍳+/LEN]
WORDS←(L≠' ')⊆L
WORDS←(1 ⎕C 1↑WORDS),⎕C 1↓WORDS
TIDY←1↓,/' ',WORDS
(+/⍴TIDY),(⌈/⍴TIDY),+/,(⎕UCS TIDY)×⍳⍴TIDY
