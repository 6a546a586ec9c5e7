∇A:0:0 SHOW B:1:0
⎕←A,B
∇
1 2∘.SHOW 1 0⍴7
