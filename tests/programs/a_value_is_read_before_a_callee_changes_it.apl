∇R←BUMP X
G←G+1 ⋄ V[1]←0 ⋄ R←X
∇
G←1 ⋄ V←5 6
(BUMP 10)+G
V←5 6
(BUMP 10)+V
(V[2]←9)+V
V
