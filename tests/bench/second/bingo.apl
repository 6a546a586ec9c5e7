⍝ Plays 20 games of bingo with N cards: sums of the winning turn, the first winning card, its score, and every card's finishing turn.
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
N←⊃⎕NUM ⎕ARG
CARDS←((N⍴5)⍴5)⍴1+75|HASH ⍳25×N
GAME←{
  TURN←⍋⍋HASH (100×⍵)+⍳75
  T←TURN[CARDS]
  DONE←(⌊/⌈/T)⌊⌊/⌈/⍉T
  FIRST←⌊/DONE
  W←⊃DONE⍳FIRST
  FIRST,W,(+/,CARDS[W]×T[W]>FIRST),+/DONE
}
+⌿GAME¨⍳20
