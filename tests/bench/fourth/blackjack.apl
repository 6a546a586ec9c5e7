⍝ Plays blackjack by a simple rule through a shoe of N cards, and counts wins, losses, ties and busts.
N←⊃⎕NUM ⎕ARG
HASH←{
  X←4294967296|⍵×2654435761
  X←4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X
  X ⎕XOR ¯13 ⎕SHIFT X
}
SHOE←10⌊1+13|HASH ⍳N
DEALT←0
∇R←DRAW
DEALT+←1
R←SHOE[DEALT]
∇
⍝ Draws to a first card until the hand is worth the limit. One ace counts eleven if it can.
∇R←LIMIT PLAY CARD;HARD;ACE
HARD←CARD ⋄ ACE←CARD=1
:Repeat
  CARD←DRAW
  HARD+←CARD ⋄ ACE∨←CARD=1
  R←HARD+10×ACE∧HARD≤11
:Until R≥LIMIT
∇
WINS←0 ⋄ LOSSES←0 ⋄ TIES←0 ⋄ BUSTS←0
:While N≥DEALT+40
  SHOWN←DRAW
  :If (SHOWN≥2)∧SHOWN≤6 ⋄ AIM←13 ⋄ :Else ⋄ AIM←17 ⋄ :EndIf
  PLAYER←AIM PLAY DRAW
  :If PLAYER>21
    BUSTS+←1
    :Continue
  :EndIf
  DEALER←17 PLAY SHOWN
  :If (DEALER>21)∨PLAYER>DEALER
    WINS+←1
  :ElseIf PLAYER<DEALER
    LOSSES+←1
  :Else
    TIES+←1
  :EndIf
:EndWhile
WINS,LOSSES,TIES,BUSTS
