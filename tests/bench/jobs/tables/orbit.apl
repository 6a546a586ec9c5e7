⍝ A planet's orbit, in as many steps as the file says. The state is a record of scalars.
S←(x:1 ⋄ y:0 ⋄ vx:0 ⋄ vy:1.1 ⋄ turns:0)
STEP←{
  PULL←0.001÷((⍵.x×⍵.x)+⍵.y×⍵.y)*1.5
  VX←⍵.vx-⍵.x×PULL ⋄ VY←⍵.vy-⍵.y×PULL
  Y←⍵.y+0.001×VY
  (x:⍵.x+0.001×VX ⋄ y:Y ⋄ vx:VX ⋄ vy:VY ⋄ turns:⍵.turns+(⍵.y<0)∧Y≥0)
}
:For I :In ⍳⎕NUM ⊃{1}⎕LINES ⎕ARG[1]
  S←STEP S
:EndFor
(⍕S.turns),' ',4⍕S.x,S.y
