⍝ Heapsort of N numbers: the moves made, the median, and a checksum of the order.
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
N←⊃⎕NUM ⎕ARG
∇ROOT SIFT LAST;X;C
X←A[ROOT]
:While LAST≥C←2×ROOT
  :If C<LAST ⋄ :AndIf A[C+1]>A[C] ⋄ C+←1 ⋄ :EndIf
  :If X≥A[C] ⋄ :Leave ⋄ :EndIf
  A[ROOT]←A[C] ⋄ ROOT←C ⋄ MOVES+←1
:EndWhile
A[ROOT]←X
∇
A←HASH ⍳N ⋄ MOVES←0
:For I :In ⌽⍳⌊N÷2 ⋄ I SIFT N ⋄ :EndFor
:For I :In ⌽1↓⍳N
  A[1,I]←A[I,1]
  1 SIFT I-1
:EndFor
MOVES,A[⌈N÷2],+/A×7|⍳N
