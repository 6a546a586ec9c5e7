⍝ Finds the shortest feedback shift register for each of N key streams of 128 bits, by Berlekamp and Massey's method.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
BITS←128
STREAMS←2|⌊(HASH(N⍴BITS)⍴⍳N×BITS)÷64
∇R:1:0←REGISTER S:1:0;C;B;T;L;M;I;JUMPS
C←(BITS+1)↑1 ⋄ B←C ⋄ L←0 ⋄ M←1 ⋄ JUMPS←0
:For I :In ⍳BITS
  :If 2|+/C[⍳L+1]×S[I-⍳L+1]
    T←C
    C←C≠(BITS+1)↑(M⍴0),B
    :If I≥2×L
      L←I+1-L ⋄ B←T ⋄ M←0 ⋄ JUMPS+←1
    :EndIf
  :EndIf
  M+←1
:EndFor
R←L,JUMPS,+/C
∇
FOUND←REGISTER STREAMS
(+⌿FOUND),(⌊/FOUND[;0]),⌈/FOUND[;0]
