⍝ Breaks N words into lines of 72 columns with the least sum of squared slack, by dynamic programming.
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
LEN←1+10|HASH ⍳N
COST←(N+1)⍴0 ⋄ NEXT←N⍴0
:For I :In ⌽⍳N
  BEST←¯1 ⋄ WIDTH←LEN[I] ⋄ J←I
  :While WIDTH≤72
    C←COST[J+1]+(J<N)×(72-WIDTH)*2
    :If (BEST<0)∨C<BEST ⋄ BEST←C ⋄ NEXT[I]←J+1 ⋄ :EndIf
    :If J=N ⋄ :Leave ⋄ :EndIf
    J+←1 ⋄ WIDTH+←1+LEN[J]
  :EndWhile
  COST[I]←BEST
:EndFor
LINES←0 ⋄ I←1
:While I≤N ⋄ LINES+←1 ⋄ I←NEXT[I] ⋄ :EndWhile
COST[1],LINES
