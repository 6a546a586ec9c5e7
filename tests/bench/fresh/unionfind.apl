⍝ Joins N machines by N cables into networks, with a union-find forest that halves its paths.
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
PARENT←⍳N ⋄ SIZE←N⍴1
∇R←ROOT X
:While PARENT[X]≠X
  PARENT[X]←PARENT[PARENT[X]]
  X←PARENT[X]
:EndWhile
R←X
∇
FROM←1+N|HASH ⍳N ⋄ TO←1+N|HASH N+⍳N
NETS←N
:For I :In ⍳N
  A←ROOT FROM[I] ⋄ B←ROOT TO[I]
  :If A≠B
    :If SIZE[A]<SIZE[B] ⋄ (A B)←B A ⋄ :EndIf
    PARENT[B]←A ⋄ SIZE[A]+←SIZE[B] ⋄ NETS-←1
  :EndIf
:EndFor
NETS,(⌈/SIZE),+/PARENT
