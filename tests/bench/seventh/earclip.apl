⍝ Cuts N star-shaped polygons of 8 to 32 corners into triangles by clipping ears.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
CORNERS←8+25|HASH ⍳N
RADIUS←300+700|HASH N+CORNERS⍴⍳+/CORNERS
ANGLE←(○2×⍳CORNERS)÷⍤0⊢CORNERS
XS←⌊0.3+RADIUS×2○ANGLE ⋄ YS←⌊0.3+RADIUS×1○ANGLE
∇R:1:0←X:1:0 CLIP Y:1:0;RING;I;M;A;B;C;AREA;REST;S;T;U;TOTAL;CUTS;TRIES
RING←⍳≢X ⋄ I←0 ⋄ TOTAL←0 ⋄ CUTS←0 ⋄ TRIES←0
:While (2<≢RING)∧TRIES<1000
  M←≢RING ⋄ I←M|I ⋄ TRIES+←1
  (A B C)←RING[M|I+¯1 0 1]
  AREA←((X[B]-X[A])×Y[C]-Y[A])-(Y[B]-Y[A])×X[C]-X[A]
  :If AREA≥0
    REST←RING~A,B,C
    S←((X[B]-X[A])×Y[REST]-Y[A])-(Y[B]-Y[A])×X[REST]-X[A]
    T←((X[C]-X[B])×Y[REST]-Y[B])-(Y[C]-Y[B])×X[REST]-X[B]
    U←((X[A]-X[C])×Y[REST]-Y[C])-(Y[A]-Y[C])×X[REST]-X[C]
    :If ~∨/(S≥0)∧(T≥0)∧U≥0
      TOTAL+←AREA ⋄ CUTS+←(|X[A]-X[C])+|Y[A]-Y[C]
      RING←RING~B
      :Continue
    :EndIf
  :EndIf
  I+←1
:EndWhile
R←TOTAL,CUTS,TRIES
∇
+⌿XS CLIP YS
