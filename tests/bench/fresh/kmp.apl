⍝ Searches a text of N letters for eight patterns, by the method of Knuth, Morris and Pratt.
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
∇R←P SEARCH T;FAIL;K;I
FAIL←(≢P)⍴0 ⋄ K←0
:For I :In 1↓⍳≢P
  :While K>0 ⋄ :AndIf P[K+1]≠P[I] ⋄ K←FAIL[K] ⋄ :EndWhile
  K+←P[K+1]=P[I]
  FAIL[I]←K
:EndFor
R←⍬ ⋄ K←0
:For I :In ⍳≢T
  :While K>0 ⋄ :AndIf P[K+1]≠T[I] ⋄ K←FAIL[K] ⋄ :EndWhile
  K+←P[K+1]=T[I]
  :If K=≢P ⋄ R,←1+I-K ⋄ K←FAIL[K] ⋄ :EndIf
:EndFor
∇
TEXT←'aab'[1+3|HASH ⍳N]
COUNT←0 ⋄ SUM←0
:For J :In ⍳8
  HITS←TEXT[(10×J)+⍳6+J] SEARCH TEXT
  COUNT+←≢HITS ⋄ SUM+←+/HITS
:EndFor
COUNT,SUM
