⍝ Counts the inversions among N numbers with a Fenwick tree, and the most that end at one number.
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
N←⊃⎕NUM ⎕ARG
M←65536
V←1+M|HASH ⍳N
TREE←M⍴0 ⋄ TOTAL←0 ⋄ MOST←0
:For I :In ⍳N
  ABOVE←I-1 ⋄ J←V[I]
  :While J>0
    ABOVE-←TREE[J] ⋄ J-←J ⎕AND -J
  :EndWhile
  TOTAL+←ABOVE ⋄ MOST⌈←ABOVE
  J←V[I]
  :While J≤M
    TREE[J]+←1 ⋄ J+←J ⎕AND -J
  :EndWhile
:EndFor
TOTAL,MOST
