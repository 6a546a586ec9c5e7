⍝ Wraps a convex hull around each of N clusters of 200 points, and adds up the corners and areas.
N←⊃⎕NUM ⎕ARG
HASH←{
  X←4294967296|⍵×2654435761
  X←4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X
  X ⎕XOR ¯13 ⎕SHIFT X
}
POINTS←200
XS←(N⍴POINTS)⍴10000|HASH ⍳N×POINTS
YS←(N⍴POINTS)⍴10000|HASH 500000000+⍳N×POINTS
⍝ The result is the number of corners and twice the area.
∇R:1:0←X:1:0 WRAP Y:1:0;KEY;FIRST;P;Q;I;AX;AY;BX;BY;TURN;CORNERS;AREA
KEY←Y+10000×X
FIRST←⊃KEY⍳⌊/KEY
P←FIRST ⋄ CORNERS←0 ⋄ AREA←0
:Repeat
  Q←P
  :For I :In ⍳⍴X
    AX←X[Q]-X[P] ⋄ AY←Y[Q]-Y[P]
    BX←X[I]-X[P] ⋄ BY←Y[I]-Y[P]
    TURN←(AX×BY)-AY×BX
    :If TURN<0
      Q←I
    :ElseIf TURN=0
    :AndIf ((BX×BX)+BY×BY)>(AX×AX)+AY×AY
      Q←I
    :EndIf
  :EndFor
  CORNERS+←1
  AREA+←(X[P]×Y[Q])-X[Q]×Y[P]
  P←Q
:Until KEY[P]=KEY[FIRST]
R←CORNERS,AREA
∇
HULLS←XS WRAP YS
(+⌿HULLS),⌈/HULLS[;1]
