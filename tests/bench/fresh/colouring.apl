⍝ Counts the ways to give four colours to N regions so that no neighbours match, by backtracking.
⍝ Each region touches the one before it, and two of the four before that.
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
NEAR←0⌈(⍳N)-⍤0⊢1,(2+2|HASH ⍳N)⍪4+2|HASH N+⍳N
COLOUR←(N+1)⍴0
∇R←WAYS I;C
:If I>N ⋄ R←1 ⋄ :Return ⋄ :EndIf
R←0
:For C :In ⍳4
  :If ∧/C≠COLOUR[1+NEAR[I]]
    COLOUR[I+1]←C
    R+←WAYS I+1
  :EndIf
:EndFor
∇
WAYS 1
