⍝ Blurs an N by N picture that wraps around, eight times, and measures its Sobel edges after each.
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
P←(N⍴N)⍴256|HASH ⍳N×N
ACROSS←{(¯1⌽⍵)+(2×⍵)+1⌽⍵}
DOWN←{(¯1⊖⍵)+(2×⍵)+1⊖⍵}
TOTAL←0 ⋄ EDGES←0
:For PASS :In ⍳8
  P←⌊(DOWN ACROSS P)÷16
  G←(|DOWN(1⌽P)-¯1⌽P)+|ACROSS(1⊖P)-¯1⊖P
  TOTAL+←+/,G
  EDGES+←+/,G>100
:EndFor
TOTAL,EDGES
