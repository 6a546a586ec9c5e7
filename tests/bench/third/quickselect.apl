⍝ The nine deciles of N numbers, each found by recursive partitioning.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
SELECT←{
  PIVOT←⍵[⌊(≢⍵)÷2]
  LESS←(⍵<PIVOT)/⍵
  ⍺<≢LESS:⍺ ∇ LESS
  MORE←(⍵>PIVOT)/⍵
  SKIP←(≢⍵)-≢MORE
  ⍺<SKIP:PIVOT
  (⍺-SKIP)∇ MORE
}
DATA←HASH ⍳N
{⍵ SELECT DATA}¨⌊(N×1+⍳9)÷10
