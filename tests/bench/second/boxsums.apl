⍝ By a summed-area table of an N by N image, the brightest square and the count of bright squares, for six sizes of square.
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
N←⊃⎕NUM ⎕ARG
IMG←(N⍴N)⍴256|HASH ⍳N×N
S←+⍀+\0,(N⍴0),{1}IMG
BOX←{
  D←(⍵↓{1}S)-(-⍵)↓{1}S
  B←(⍵↓D)-(-⍵)↓D
  (⌈/,B),+/,B>130×⍵×⍵
}
,BOX¨2 3 5 8 13 21
