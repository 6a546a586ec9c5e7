⍝ Splits each of N lines at the commas that are outside all parentheses, if its parentheses balance.
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
LEN←8+24|HASH 17×⍳N
L←LEN⍴'abcxyz012,,,()'[1+14|HASH ⍳+/LEN]
DEPTH←+\(L='(')-L=')'
GOOD←(∧/DEPTH≥0)∧0=⊃⌽DEPTH
L←GOOD⌿L ⋄ DEPTH←GOOD⌿DEPTH
ARGS←(~(L=',')∧DEPTH=0)⊆L
(+/GOOD),(+/⌈/DEPTH),(+/⍴{1}ARGS),+/⌈/0,⍴ARGS
