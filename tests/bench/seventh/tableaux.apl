⍝ Builds the Young tableau of each of N sequences of 100 numbers by Schensted's row insertion, and sums their shapes.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
ITEMS←100
WORDS←1000|HASH(N⍴ITEMS)⍴⍳N×ITEMS
∇R:1:0←TABLEAU W:1:0;T;X;ROW;J;OLD;BUMPS
T←⍬⍴0 ⋄ BUMPS←0
:For X :In W
  ROW←0
  :Repeat
    :If ROW=≢T
      T←T,{1},X
      :Leave
    :EndIf
    J←+/T[ROW]≤X
    :If J=≢T[ROW]
      T[ROW]←T[ROW],X
      :Leave
    :EndIf
    OLD←T[ROW;J] ⋄ T[ROW;J]←X ⋄ X←OLD
    ROW+←1 ⋄ BUMPS+←1
  :EndRepeat
:EndFor
R←(≢T),(≢T[0]),BUMPS,+/⊃T
∇
+⌿TABLEAU WORDS
