⍝ Serves N customers in order at 50 counters, with a binary heap of the times at which they come free.
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
ARRIVE←+\21|HASH ⍳N
SERVICE←1+960|HASH N+⍳N
HEAP←50⍴0
∇REPLACE T;I;C
I←1
:While 50≥C←2×I
  :If C<50 ⋄ :AndIf HEAP[C+1]<HEAP[C] ⋄ C+←1 ⋄ :EndIf
  :If T≤HEAP[C] ⋄ :Leave ⋄ :EndIf
  HEAP[I]←HEAP[C] ⋄ I←C
:EndWhile
HEAP[I]←T
∇
WAITED←0 ⋄ LONGEST←0
:For K :In ⍳N
  WAIT←0⌈HEAP[1]-ARRIVE[K]
  WAITED+←WAIT ⋄ LONGEST⌈←WAIT
  REPLACE ARRIVE[K]+WAIT+SERVICE[K]
:EndFor
WAITED,LONGEST,⌈/HEAP
