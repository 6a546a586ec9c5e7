A←1 2 3 ⋄ B←1 0
'before'
(A+B)+÷B
