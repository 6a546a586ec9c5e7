⍝ Checks the parentheses of N lines: the balanced lines, their depths, and where the others first underflow.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
LEN←5+60|HASH ⍳N
LINES←LEN⍴'(()) ab,'[8|HASH N+⍳+/LEN]
DEPTH←+\(LINES='(')-LINES=')'
UNDER←∨/DEPTH<0
OK←(~UNDER)∧0=⊃⌽DEPTH
WHERE←⊃⍸UNDER⌿DEPTH<0
COMMAS←+/(LINES=',')∧DEPTH=1
(+/OK),(+/OK/⌈/DEPTH),(+/WHERE),+/COMMAS
