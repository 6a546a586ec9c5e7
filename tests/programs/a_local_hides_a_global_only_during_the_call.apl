∇R←OUTER X;G
G←X,X
R←INNER
∇
∇R←INNER
R←G ⋄ G←0
∇
G←'global'
OUTER 1
G
