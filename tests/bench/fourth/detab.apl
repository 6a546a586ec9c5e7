⍝ Expands the tabs of N lines to stops eight columns apart, trims their ends, and measures them.
N←⊃⎕NUM ⎕ARG
HASH←{
  X←4294967296|⍵×2654435761
  X←4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X
  X ⎕XOR ¯13 ⎕SHIFT X
}
KEYS←"etaoinshrdlu  ;\t"
SIZE←70|HASH 600000000+⍳N
LINES←SIZE⍴KEYS[1+16|HASH ⍳+/SIZE]
CELLS←"\t" ⎕SPLIT LINES
WIDE←,/(8×1+⌊(⍴CELLS)÷8)↑CELLS
TIDY←(⌽∨\⌽WIDE≠' ')/WIDE
INDENT←+/∧\TIDY=' '
(+/⍴TIDY),(+/80<⍴TIDY),(+/INDENT),+/,⍸TIDY=';'
