X←5 ⋄ I←0
NEXT:⎕←1++/X×X
X←⍳I←I+1
→(I<3)/NEXT
