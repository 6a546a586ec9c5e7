⍝ Runs N insertions, removals and look-ups on a skip list, and counts the links that it follows.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
LEVELS←8
KEYS←20000|HASH 3×⍳N
OPS←4|HASH 1+3×⍳N
KEY←(N+1)⍴¯1
LINK←((N+1)⍴LEVELS)⍴0
PATH←LEVELS⍴0
USED←1 ⋄ HOPS←0 ⋄ FOUND←0 ⋄ SIZE←0
∇R←SEEK K;AT;L
AT←0
:For L :In ⌽⍳LEVELS
  :While LINK[AT;L]≠0
  :AndIf KEY[LINK[AT;L]]<K
    AT←LINK[AT;L] ⋄ HOPS+←1
  :EndWhile
  PATH[L]←AT
:EndFor
R←LINK[AT;0]
∇
:For I :In ⍳N
  NODE←SEEK KEYS[I]
  THERE←KEY[NODE]=KEYS[I]
  :Select OPS[I]
  :CaseList 0 1
    :If ~THERE
      KEY[USED]←KEYS[I] ⋄ COINS←HASH 2+3×I ⋄ J←0
      :Repeat
        LINK[USED;J]←LINK[PATH[J];J] ⋄ LINK[PATH[J];J]←USED
        J+←1 ⋄ COINS←⌊COINS÷4
      :Until (J=LEVELS)∨0≠4|COINS
      USED+←1 ⋄ SIZE+←1
    :EndIf
  :Case 2
    :If THERE
      :For J :In ⍳LEVELS
        :If LINK[PATH[J];J]≠NODE ⋄ :Leave ⋄ :EndIf
        LINK[PATH[J];J]←LINK[NODE;J]
      :EndFor
      SIZE-←1
    :EndIf
  :Else
    FOUND+←THERE
  :EndSelect
:EndFor
USED,SIZE,FOUND,HOPS
