∇R←PICK X
→(X=1 2)/ONE,TWO
→THREE×⍳X=3
→(X=4)⍴FOUR
→(FIVE,0)[1+X≠5]
ONE:R←'one' ⋄ →0
TWO:R←'two' ⋄ →99
THREE:R←'three' ⋄ →¯1
FOUR:R←'four' ⋄ →⍳0 ⋄ R←R,'!' ⋄ →0
FIVE:R←'five'
∇
PICK 1 ⋄ PICK 2 ⋄ PICK 3 ⋄ PICK 4 ⋄ PICK 5 ⋄ PICK 6
→(,1)/15
'skipped'
→2/17
'skipped'
'end'
