⍝ Motion search: the best of 25 cyclic shifts for each 8 by 8 block of two frames of N by N blocks.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
W←8×N
A←(W⍴W)⍴256|HASH ⍳W×W
B←(W⍴W)⍴256|HASH 100000000+⍳W×W
BLOCKS←{+/{1}+/(((N⍴8)⍴N)⍴8)⍴⍵}
SAD←{BLOCKS |A-(¯2+⌊⍵÷5)⊖(¯2+5|⍵)⌽B}
ERR←SAD¨⍳25
BEST←⌊⌿ERR
MOVE←⊃⍋2 0 1⍉ERR
(+/,BEST),(+/,MOVE),+/,MOVE=12
