⍝ Water held by an N by N terrain that drains along rows, along columns, and along both.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
H←(N⍴N)⍴10000|HASH ⍳N×N
ACROSS←(⌈\H)⌊⌽⌈\⌽H
DOWN←(⌈⍀H)⌊⊖⌈⍀⊖H
BOTH←(ACROSS⌊DOWN)-H
(+/,ACROSS-H),(+/,DOWN-H),(+/,BOTH),+/,BOTH=0
