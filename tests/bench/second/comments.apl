⍝ Strips comments that start outside quotes, and trailing blanks, from N source lines: the lines with a comment, those left empty, the characters kept, and the longest line.
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
N←⊃⎕NUM ⎕ARG
LEN←80|HASH ⍳N
LINES←LEN⍴'abcdefghijklmnopqrstuv=+     ""#'[1+32|HASH N+⍳100003]
QUOTED←≠\LINES='"'
COMMENT←∨\(LINES='#')∧~QUOTED
CODE←(~COMMENT)/LINES
CODE←(⌽∨\⌽CODE≠' ')/CODE
(+/∨/COMMENT),(+/0=⍴CODE),(+/⍴CODE),⌈/⍴CODE
