⍝ Scores N entries by the sum of their marks without the two lowest and two highest, and ranks them.
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
COUNT←5+12|HASH 3×⍳N
MARKS←COUNT⍴1000|HASH ⍳+/COUNT
KEPT←2↓¯2↓(⍋MARKS)⊇MARKS
SCORE←⌊(100×+/KEPT)÷⍴KEPT
ORDER←⍒SCORE
(+/SCORE),(+/(⊃⌽KEPT)-⊃KEPT),+/ORDER×1000|⍳N
