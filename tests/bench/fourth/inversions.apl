⍝ Counts the pairs out of order among N scores with a recursive merge sort.
N←⊃⎕NUM ⎕ARG
HASH←{
  X←4294967296|⍵×2654435761
  X←4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X
  X ⎕XOR ¯13 ⎕SHIFT X
}
⎕IO←0
A←1000000|HASH 1+⍳N
SPARE←N⍴0
∇R←LO SORT HI;MID;I;J;K
R←0
:If 2>HI-LO ⋄ :Return ⋄ :EndIf
MID←⌊(LO+HI)÷2
R←(LO SORT MID)+MID SORT HI
I←LO ⋄ J←MID
:For K :In LO+⍳HI-LO
  :If J=HI
    SPARE[K]←A[I] ⋄ I+←1
  :ElseIf I<MID
  :AndIf A[I]≤A[J]
    SPARE[K]←A[I] ⋄ I+←1
  :Else
    SPARE[K]←A[J] ⋄ J+←1
    R+←MID-I
  :EndIf
:EndFor
K←LO+⍳HI-LO
A[K]←SPARE[K]
∇
PAIRS←0 SORT N
PAIRS,A[⌊N÷2],+/A×7|⍳N
