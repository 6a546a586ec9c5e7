⍝ Checks N filled sudoku grids with rare slips: the bad rows, columns and boxes, and the valid grids.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
I←⍳81 ⋄ ROW←⌊I÷9
BASE←(9|I)+(3×ROW)+⌊ROW÷3
SLIP←(N⍴81)⍴0=128|HASH ⍳N×81
FLAT←1+9|SLIP+(HASH 1000000000+⍳N)∘.+BASE
GRID←((N⍴9)⍴9)⍴FLAT
BOXES←((N⍴9)⍴9)⍴FLAT[;⍋(3×⌊ROW÷3)+⌊(9|I)÷3]
BAD←{+/~∧/(1+⍳9)∊⍵}
R←BAD GRID ⋄ C←BAD ⍉GRID ⋄ B←BAD BOXES
(+/R),(+/C),(+/B),+/0=R+C+B
