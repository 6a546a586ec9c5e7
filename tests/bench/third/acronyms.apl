⍝ Acronyms of N names, from their words of three letters or more: how many differ, clash, and are the commonest.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
LEN←12+28|HASH ⍳N
NAMES←LEN⍴'abcdefghijklmnopqrstuvwxyz      '[32|HASH N+⍳+/LEN]
WORDS←(NAMES≠' ')⊆NAMES
ACRO←1 ⎕C (3≤⍴WORDS)/⊃WORDS
ACRO←(2≤⍴ACRO)⌿ACRO
COUNT←⍴={1}ACRO
(≢COUNT),(+/COUNT>1),(⌈/COUNT),+/⍴ACRO
