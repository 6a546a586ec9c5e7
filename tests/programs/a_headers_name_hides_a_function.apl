∇R←F X
R←X+1
∇
∇R←G F
R←F×2
∇
G F 1
