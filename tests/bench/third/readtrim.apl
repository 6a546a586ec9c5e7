⍝ Trims N DNA reads at the first poor window of four qualities and at the adapter, and counts what is kept.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
LEN←50+100|HASH ⍳N
H←LEN⍴HASH N+⍳+/LEN
READS←'ACGT'[4|H]
QUAL←10+32|⌊H÷4
GOOD←3++/∧\62≤4+/QUAL
CLEAN←+/∧\~'AGAT'⍷READS
KEEP←GOOD⌊CLEAN
LONG←KEEP≥30
KEPT←LONG⌿KEEP↑READS
(≢KEPT),(+/⍴KEPT),(+/,KEPT∊'GC'),+/,LONG⌿KEEP↑QUAL
