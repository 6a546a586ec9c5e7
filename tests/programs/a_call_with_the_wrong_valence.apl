∇R←F X
R←X
∇
1 F 2
