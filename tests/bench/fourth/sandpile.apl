⍝ Topples an N by N sandpile, all cells at once, until no cell holds four grains.
N←⊃⎕NUM ⎕ARG
HASH←{
  X←4294967296|⍵×2654435761
  X←4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X
  X ⎕XOR ¯13 ⎕SHIFT X
}
G←(N⍴N)⍴8|HASH ⍳N×N
EDGE←N⍴0
ROUNDS←0 ⋄ TOPPLES←0
:While ∨/,G≥4
  T←⌊G÷4
  G←(4|G)+((1↓T),0)+(0,¯1↓T)+((1↓{1}T),{1}EDGE)+EDGE,{1}¯1↓{1}T
  ROUNDS+←1
  TOPPLES+←+/,T
:EndWhile
ROUNDS,TOPPLES,(+/,G),+/,G=3
