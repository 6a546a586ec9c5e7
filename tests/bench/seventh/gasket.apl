⍝ Counts the circles of curvature up to about N in four Apollonian gaskets, by recursion on Descartes' theorem.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
ROOTS←(¯1 2 2 3)(¯2 3 6 7)(¯3 5 8 8)(¯6 11 14 15)
LIMITS←N+10|HASH ⍳4
SEEN←(N+10)⍴0
FILL←{
  (A B C D)←⍵
  E←(2×A+B+C)-D
  E>⍺:0
  SEEN[E]+←1
  1+(⍺∇A B E C)+(⍺∇A C E B)+⍺∇B C E A
}
COUNTS←LIMITS{L←⍺ ⋄ R←⍵ ⋄ +/{L FILL ⍵⌽R}¨⍳4}¨ROOTS
COUNTS,(+/SEEN>0),(⌈/SEEN),+/SEEN×24|⍳≢SEEN
