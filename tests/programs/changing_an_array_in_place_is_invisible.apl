A←⍳3 ⋄ B←A ⋄ C←,A ⋄ I←0
MORE:A[1]←I ⋄ A←A,I ⋄ KEPT←A ⋄ A[2]←0.5×I
→(2>I←I+1)/MORE
A
B,C
KEPT
A←A,A ⋄ A[A[1]]←'x' ⋄ A←A,'y' ⋄ A
P←2 3 1 ⋄ P[P]←P ⋄ P
