⍝ Renders N by N pixels of a ball, a ring and a box above a floor, by marching rays through a distance field.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
SHIFT←(100|HASH 1+⍳3)÷250
LENGTH←{(+/⍵×⍵)*0.5}
FIELD←{
  BALL←(LENGTH ⍵-(¯1.5+SHIFT[0]),0 5)-0.9
  Q←⍵-(1.2+SHIFT[1]),¯0.4 4.5
  RING←(LENGTH((LENGTH Q[0 2])-0.8),Q[1])-0.25
  BOX←(LENGTH 0⌈(|⍵-SHIFT[2],0.5 7)-0.7)-0.1
  BALL⌊RING⌊BOX⌊⍵[1]+1
}
∇R←ROW MARCH COLUMN;WAY;T;D;STEPS
WAY←(((COLUMN+0.5)÷N)-0.5),(0.5-(ROW+0.5)÷N),1
WAY÷←LENGTH WAY
T←0 ⋄ STEPS←0
:Repeat
  D←FIELD T×WAY
  T+←D ⋄ STEPS+←1
:Until (D<0.001)∨(T>20)∨STEPS=64
R←(D<0.001),STEPS,(D<0.001)×⌊10×T
∇
+⌿{+⌿⍵ MARCH¨⍳N}¨⍳N
