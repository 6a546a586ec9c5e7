⍝ Sorts N words into a dictionary, and stores each without the prefix that it shares with the one before.
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
LEN←4+9|HASH 11×⍳N
W←∪{1}LEN⍴'abcdef'[1+6|HASH ⍳+/LEN]
W←W[⍋{1}W]
BEFORE←¯1↓{1}'',{1}W
SHARED←+/∧\W=(⍴W)↑BEFORE
REST←SHARED↓W
(≢W),(+/SHARED),(⌈/SHARED),+/⎕UCS,REST
