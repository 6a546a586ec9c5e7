⍝ Counts each player's lines of four on N boards of six rows and seven columns.
N←⊃⎕NUM ⎕ARG
HASH←{
  X←4294967296|⍵×2654435761
  X←4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X
  X ⎕XOR ¯13 ⎕SHIFT X
}
HEIGHT←(N⍴7)⍴7|HASH 700000000+⍳N×7
DISC←((N⍴6)⍴7)⍴1+2|HASH ⍳N×42
BOARD←DISC×1 3 2⍉HEIGHT∘.≥⍳6
∇R←LINES B;ACROSS;UP
ACROSS←(¯3↓B)∧(1↓¯2↓B)∧(2↓¯1↓B)∧3↓B
UP←(¯3↓{1}B)∧(1↓{1}¯2↓{1}B)∧(2↓{1}¯1↓{1}B)∧3↓{1}B
R←(+/+/ACROSS)+(+/+/UP)+(SLANT B)+SLANT ⌽B
∇
SLANT←{+/+/(¯3↓¯3↓{1}⍵)∧(1↓¯2↓1↓{1}¯2↓{1}⍵)∧(2↓¯1↓2↓{1}¯1↓{1}⍵)∧3↓3↓{1}⍵}
RED←LINES BOARD=1
YELLOW←LINES BOARD=2
(+/RED),(+/YELLOW),(+/(RED>0)∧YELLOW=0),(+/0=RED+YELLOW),⌈/RED⌈YELLOW
