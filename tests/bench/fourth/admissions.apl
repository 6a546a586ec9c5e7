⍝ Matches N students, with twelve choices each, to N places by deferred acceptance.
N←⊃⎕NUM ⎕ARG
HASH←{
  X←4294967296|⍵×2654435761
  X←4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X
  X ⎕XOR ¯13 ⎕SHIFT X
}
CHOICES←12
WISH←(N⍴CHOICES)⍴1+N|HASH ⍳N×CHOICES
MARK←(N⍴CHOICES)⍴1+1000|HASH 500000000+⍳N×CHOICES
HOLDER←N⍴0 ⋄ BAR←N⍴0 ⋄ TRIED←N⍴0
BUMPED←0
:For FIRST :In ⍳N
  S←FIRST
  :While S≠0
    :If TRIED[S]=CHOICES ⋄ :Leave ⋄ :EndIf
    TRIED[S]+←1
    P←WISH[S;TRIED[S]] ⋄ M←MARK[S;TRIED[S]]
    :If M>BAR[P]
      BAR[P]←M
      OLD←HOLDER[P] ⋄ HOLDER[P]←S ⋄ S←OLD
      BUMPED+←S≠0
    :EndIf
  :EndWhile
:EndFor
(+/HOLDER≠0),(+/TRIED),BUMPED,+/BAR
