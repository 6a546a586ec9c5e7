⍝ Fits an N by N table of trips to given row and column totals, by scaling each in turn, in whole numbers.
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
T←(N⍴N)⍴100+900|HASH ⍳N×N
FROM←N×1000+2000|HASH 3×⍳N
TO←⌽FROM
:For ROUND :In ⍳15
  T←⌊(T×⍤0⊢FROM)÷⍤0⊢+/T
  T←⌊(T×⍤1⊢TO)÷⍤1⊢+⌿T
:EndFor
(+/,T),(+/|FROM-+/T),⌈/,T
