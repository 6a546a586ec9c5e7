⍝ Shortens a round trip through N towns by 2-opt moves until none helps: its length before and after, and the moves.
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
N←⊃⎕NUM ⎕ARG
X←10000|HASH ⍳N ⋄ Y←10000|HASH N+⍳N
DIST←{(|X[⍺]-X[⍵])+|Y[⍺]-Y[⍵]}
T←(⍳N),1 ⋄ MOVES←0
BEFORE←+/(¯1↓T)DIST 1↓T
:Repeat
  OLD←MOVES
  :For I :In ⍳N-2
    :For J :In (I+1)↓⍳N
      :If ((T[I]DIST T[J])+T[I+1]DIST T[J+1])<(T[I]DIST T[I+1])+T[J]DIST T[J+1]
        K←I+⍳J-I
        T[K]←⌽T[K] ⋄ MOVES+←1
      :EndIf
    :EndFor
  :EndFor
:Until MOVES=OLD
BEFORE,(+/(¯1↓T)DIST 1↓T),MOVES
