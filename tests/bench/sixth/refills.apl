⍝ Finds the days that each of N patients went without medicine between refills, with unused pills carried over.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
FILLS←1+16|HASH ⍳N
H←FILLS⍴HASH N+⍳+/FILLS
DAY←+\15+60|H
SUPPLY←(28 30 30 90)[4|⌊H÷60]

BOUGHT←+\SUPPLY
EMPTY←BOUGHT+⌈\DAY-BOUGHT-SUPPLY
GAP←0⌈(1↓DAY)-¯1↓EMPTY
SPAN←(⌈/EMPTY)-⊃DAY
ADHERENT←(10×+/SUPPLY)≥9×SPAN
(+/ADHERENT),(+/,GAP),(+/∨/GAP>30),+/⌈/0,GAP
