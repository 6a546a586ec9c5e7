⍝ A planet's orbit, in as many steps as the file says. The state is in plain variables.
X←1 ⋄ Y←0 ⋄ VX←0 ⋄ VY←1.1 ⋄ TURNS←0
:For I :In ⍳⎕NUM ⊃{1}⎕LINES ⎕ARG[1]
  PULL←0.001÷((X×X)+Y×Y)*1.5
  VX←VX-X×PULL ⋄ VY←VY-Y×PULL
  NEXT←Y+0.001×VY
  X←X+0.001×VX ⋄ TURNS←TURNS+(Y<0)∧NEXT≥0 ⋄ Y←NEXT
:EndFor
(⍕TURNS),' ',4⍕X,Y
