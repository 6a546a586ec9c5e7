⍝ Finds the shortest routes from one of N junctions, each with four roads out, using a binary heap.
N←⊃⎕NUM ⎕ARG
HASH←{
  X←4294967296|⍵×2654435761
  X←4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X
  X ⎕XOR ¯13 ⎕SHIFT X
}
⎕IO←0
TO←(N⍴4)⍴N|HASH ⍳4×N
COST←(N⍴4)⍴1+100|HASH 500000000+⍳4×N
FAR←1000000000
DIST←N⍴FAR
HEAP←(1+4×N)⍴0 ⋄ SIZE←0     ⍝ an entry is a distance times N, plus a junction
∇PUSH ENTRY;I;UP
I←SIZE ⋄ SIZE+←1
:While I>0
  UP←⌊(I-1)÷2
  :If HEAP[UP]≤ENTRY ⋄ :Leave ⋄ :EndIf
  HEAP[I]←HEAP[UP] ⋄ I←UP
:EndWhile
HEAP[I]←ENTRY
∇
∇R←POP;I;CHILD;LAST
R←HEAP[0] ⋄ SIZE-←1 ⋄ LAST←HEAP[SIZE] ⋄ I←0
:While SIZE>CHILD←1+2×I
  :If SIZE>CHILD+1
  :AndIf HEAP[CHILD+1]<HEAP[CHILD]
    CHILD+←1
  :EndIf
  :If LAST≤HEAP[CHILD] ⋄ :Leave ⋄ :EndIf
  HEAP[I]←HEAP[CHILD] ⋄ I←CHILD
:EndWhile
HEAP[I]←LAST
∇
DIST[0]←0 ⋄ PUSH 0
:While SIZE>0
  TOP←POP
  U←N|TOP ⋄ D←⌊TOP÷N
  :If D=DIST[U]
    :For K :In ⍳4
      V←TO[U;K] ⋄ NEW←D+COST[U;K]
      :If NEW<DIST[V]
        DIST[V]←NEW
        PUSH V+N×NEW
      :EndIf
    :EndFor
  :EndIf
:EndWhile
REACHED←(DIST<FAR)/DIST
(≢REACHED),(+/REACHED),⌈/REACHED
