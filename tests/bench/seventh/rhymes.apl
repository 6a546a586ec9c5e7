⍝ Finds the rhyme scheme of N stanzas, from the last vowel onwards of each line, and counts the schemes.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
LETTERS←'aeotnsr  '
LINES←4+3|HASH ⍳N
LENGTH←15+20|HASH N+⍳+/LINES
TEXT←LENGTH⍴LETTERS[9|HASH(8×N)+⍳+/LENGTH]
BARE←(-+/∧\' '=⌽TEXT)↓TEXT
ENDING←(-(⍴BARE)⌊1++/∧\~(⌽BARE)∊'aeo')↑BARE
STANZA←LINES⍴{1}ENDING
SCHEME←(∪{1}STANZA)⍳{1}STANZA
G←={1}SCHEME
(+/⍴ENDING),(+/,SCHEME),(≢G),(⌈/⍴G),+/(⊃SCHEME)=SCHEME[;2]
