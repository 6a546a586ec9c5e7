⍝ Splits N points into a quadtree with at most 8 in a leaf: the leaves, the empty ones, and the sum of the points' depths.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
X←65536|HASH ⍳N ⋄ Y←65536|HASH N+⍳N
Y←⌊(Y×Y)÷65536
SPLIT←{
  (8≥≢⍵)∨⍺=16:1,(0=≢⍵),⍺×≢⍵
  HALF←2*15-⍺
  Q←(0≠HALF ⎕AND X[⍵])+2×0≠HALF ⎕AND Y[⍵]
  D←⍺+1
  (D ∇(Q=0)/⍵)+(D ∇(Q=1)/⍵)+(D ∇(Q=2)/⍵)+D ∇(Q=3)/⍵
}
0 SPLIT ⍳N
