⍝ Draws N lines on a 256 by 256 canvas by Bresenham's method, and counts how often each pixel is drawn.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
CANVAS←(256⍴256)⍴0
∇DRAW ENDS;X;Y;X1;Y1;DX;DY;SX;SY;ERR;E2
(X Y X1 Y1)←ENDS
DX←|X1-X ⋄ DY←-|Y1-Y ⋄ SX←×X1-X ⋄ SY←×Y1-Y ⋄ ERR←DX+DY
:Repeat
  CANVAS[Y;X]+←1
  :If (X=X1)∧Y=Y1 ⋄ :Leave ⋄ :EndIf
  E2←2×ERR
  :If E2≥DY ⋄ ERR+←DY ⋄ X+←SX ⋄ :EndIf
  :If E2≤DX ⋄ ERR+←DX ⋄ Y+←SY ⋄ :EndIf
:EndRepeat
∇
:For L :In (N⍴4)⍴256|HASH ⍳4×N ⋄ DRAW L ⋄ :EndFor
(+/,CANVAS),(⌈/,CANVAS),+/(⍳256)×+/CANVAS
