⍝ Splits N lines at the commas outside quotes: the fields, the longest of each line, and the all-digit ones.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
LEN←20+60|HASH ⍳N
LINES←LEN⍴'0123456789ab,,,"'[16|HASH N+⍳+/LEN]
QUOTE←LINES='"'
SEP←(LINES=',')∧~≠\QUOTE
FIELDS←1↓(1,SEP)⊂',',LINES
FIELDS←FIELDS~'"'
SIZE←⍴FIELDS
NUMERIC←(SIZE>0)∧∧/FIELDS∊⎕D
(+/⍴SIZE),(+/⌈/SIZE),(+/,NUMERIC),+/,NUMERIC×SIZE
