⍝ Inserts N keys into a binary search tree, and walks it by recursion: its nodes, height and leaves, and the comparisons made.
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
N←⊃⎕NUM ⎕ARG
KEY←HASH ⍳N
LEFT←N⍴0 ⋄ RIGHT←N⍴0 ⋄ NODES←1 ⋄ STEPS←0
:For I :In 1↓⍳N
  P←1
  :While KEY[P]≠KEY[I]
    STEPS+←1
    :If KEY[I]<KEY[P]
      :If LEFT[P]=0 ⋄ LEFT[P]←I ⋄ NODES+←1 ⋄ :EndIf
      P←LEFT[P]
    :Else
      :If RIGHT[P]=0 ⋄ RIGHT[P]←I ⋄ NODES+←1 ⋄ :EndIf
      P←RIGHT[P]
    :EndIf
  :EndWhile
:EndFor
HEIGHT←{⍵=0:0 ⋄ 1+(∇ LEFT[⍵])⌈∇ RIGHT[⍵]}
LEAVES←{⍵=0:0 ⋄ 1⌈(∇ LEFT[⍵])+∇ RIGHT[⍵]}
NODES,(HEIGHT 1),(LEAVES 1),STEPS
