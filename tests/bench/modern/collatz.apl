⍝ A scalar loop with branches: the total length of the Collatz paths from 1 to N.
N←2⌷⎕NUMS ⎕READ ⎕ARG[1],'/sizes.txt'
∇R←KERNEL
R←0
:For X :In ⍳N
  :While X≠1
    R+←1
    :If 2|X ⋄ X←1+3×X ⋄ :Else ⋄ X←⌊X÷2 ⋄ :EndIf
  :EndWhile
:EndFor
∇
