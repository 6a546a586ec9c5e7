⍝ The edit distance between two texts of N letters, cell by cell, keeping two rows of the table.
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
∇R←A DISTANCE B;OLD;NEW;I;J
OLD←0,⍳≢B
:For I :In ⍳≢A
  NEW←(1+≢B)⍴I
  :For J :In ⍳≢B
    NEW[J+1]←(OLD[J]+A[I]≠B[J])⌊1+OLD[J+1]⌊NEW[J]
  :EndFor
  OLD←NEW
:EndFor
R←⊃⌽OLD
∇
'acgt'[1+4|HASH ⍳N] DISTANCE 'acgt'[1+4|HASH N+⍳N]
