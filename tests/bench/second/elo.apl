⍝ Elo ratings of 1000 players after N games: the best player, the top rating, the greatest loss, and the upsets.
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
N←⊃⎕NUM ⎕ARG
RATING←1000⍴1500 ⋄ UPSETS←0
:For G :In ⍳N
  H←HASH G
  A←1+1000|H ⋄ B←1+1000|⌊H÷1000
  :If A=B ⋄ :Continue ⋄ :EndIf
  WON←A>(A+B)|HASH N+G
  EXPECT←÷1+10*(RATING[B]-RATING[A])÷400
  CHANGE←⌊0.5+32×WON-EXPECT
  UPSETS+←WON≠RATING[A]≥RATING[B]
  RATING[A]+←CHANGE ⋄ RATING[B]-←CHANGE
:EndFor
(⊃⍒RATING),(⌈/RATING),(1500-⌊/RATING),UPSETS
