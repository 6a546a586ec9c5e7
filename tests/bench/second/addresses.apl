⍝ Checks N strings as dotted IPv4 addresses: those with four fields, the valid ones, those in the lower half, and the sum of their values.
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
N←⊃⎕NUM ⎕ARG
LEN←7+9|HASH ⍳N
LINES←LEN⍴'01112223456789.....'[1+19|HASH N+⍳+/LEN]
FIELDS←'.' ⎕SPLIT LINES
FOUR←(4=⍴{1}FIELDS)⌿FIELDS
WIDTH←⍴FOUR
VALUE←10⊥¯1+⎕D⍳FOUR
OK←∧/(WIDTH≥1)∧(WIDTH≤3)∧(VALUE≤255)∧(WIDTH=1)∨'0'≠⊃FOUR
IP←256⊥OK⌿VALUE
(≢FOUR),(≢IP),(+/IP<2*31),+/IP
