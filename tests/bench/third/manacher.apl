⍝ The palindromes in a text of N letters of two kinds, by Manacher's method: their number, the longest, and its place.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
S←'^',(,'#'⍪'ab'[2|HASH ⍳N]),'#$'
P←(≢S)⍴0 ⋄ C←0 ⋄ R←0
:For I :In 1+⍳¯2+≢S
  K←0
  :If I<R ⋄ K←(R-I)⌊P[(2×C)-I] ⋄ :EndIf
  :While S[I+K+1]=S[I-K+1] ⋄ K+←1 ⋄ :EndWhile
  P[I]←K
  :If R<I+K ⋄ C←I ⋄ R←I+K ⋄ :EndIf
:EndFor
(+/⌈P÷2),(⌈/P),P⍳⌈/P
