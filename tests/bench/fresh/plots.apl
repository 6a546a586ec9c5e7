⍝ The richest square plot of each side up to 20 in an N by N field, from a table of summed areas.
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
F←(N⍴N)⍴¯50+101|HASH ⍳N×N
S←+⍀+\F
S←0,((N⍴0),{1}S)
BEST←0 ⋄ GAINS←0
:For K :In ⍳20
  BAND←(K↓{1}S)-(-K)↓{1}S
  BOX←(K↓BAND)-(-K)↓BAND
  BEST+←0⌈⌈/,BOX
  GAINS+←+/,BOX>0
:EndFor
BEST,GAINS
