⍝ Plays N games of snakes and ladders with a seeded die: all the turns, the longest game, and the slides.
N←⊃⎕NUM ⎕ARG
JUMP←⍳100
JUMP[1 4 9 21 28 36 51 71 80]←38 14 31 42 84 44 67 91 100
JUMP[16 47 49 56 62 64 87 93 95 98]←6 26 11 53 19 60 24 73 75 78
SEED←12345
∇R←ROLL
SEED←2147483647|48271×SEED
R←1+6|SEED
∇
TOTAL←0 ⋄ LONGEST←0 ⋄ SLIDES←0
:For GAME :In ⍳N
  AT←0 ⋄ TURNS←0
  :Repeat
    TURNS+←1
    TO←AT+ROLL
    :If TO≤100
      AT←JUMP[TO]
      SLIDES+←AT<TO
    :EndIf
  :Until AT=100
  TOTAL+←TURNS ⋄ LONGEST⌈←TURNS
:EndFor
TOTAL,LONGEST,SLIDES
