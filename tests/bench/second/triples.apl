⍝ Counts the Pythagorean triples of perimeter at most N, the primitive ones and all, by recursion on Berggren's tree.
N←⊃⎕NUM ⎕ARG
WALK←{
  (A B C)←⍵
  P←A+B+C
  P>N:0 0
  X←∇(A+2×C-B)((2×A+C)-B)((3×C)+2×A-B)
  Y←∇(A+2×B+C)(B+2×A+C)((3×C)+2×A+B)
  Z←∇((2×B+C)-A)(B+2×C-A)((3×C)+2×B-A)
  (1,⌊N÷P)+X+Y+Z
}
WALK 3 4 5
