⍝ Estimates the yield of N turbines over 36 wind directions, with Jensen's model of their wakes.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
X←(400×20|⍳N)+(20000|HASH 2×⍳N)÷101
Y←(400×⌊(⍳N)÷20)+(20000|HASH 1+2×⍳N)÷103
DX←X∘.-X ⋄ DY←Y∘.-Y
POWER←{
  A←○(⍵+0.3)÷18
  DOWN←(DX×2○A)+DY×1○A
  ACROSS←|(DY×2○A)-DX×1○A
  RADIUS←50+0.05×0⌈DOWN
  LOSS←((DOWN>0)∧ACROSS<RADIUS)×0.6×(50÷RADIUS)*2
  SPEED←(8+5|⍵)×1-(+/LOSS*2)*0.5
  3000⌊2×SPEED*3
}
P←POWER¨⍳36
YIELD←(1+7|HASH ⍳36)+.×⍉P
(⌊0.5+(+/YIELD),(⌊/YIELD),⌈/YIELD),(⊃⍋YIELD),+/,P<700
