⍝ Finds the strongest frequency in each of N frames of 256 samples, by a constant-geometry FFT.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
ZIP←{,⍤2⊢⍺⍪⍵} ⍝ allow: pairs of leaves
T←⍳256
TONE←3+120|HASH ⍳N
NOISE←(N⍴256)⍴¯50+101|HASH ⍳N×256
SIGNAL←NOISE+(8×16|TONE∘.×T)-60
RE←SIGNAL×⍤1⊢0.5-0.5×2○○T÷128
IM←0×RE
:For S :In 2*⍳8
  ANGLE←-○(S×⌊(⍳128)÷S)÷128
  COS←2○ANGLE ⋄ SIN←1○ANGLE
  DR←(128↑RE)-128↓RE
  DI←(128↑IM)-128↓IM
  RE←((128↑RE)+128↓RE) ZIP (DR×⍤1⊢COS)-DI×⍤1⊢SIN
  IM←((128↑IM)+128↓IM) ZIP (DR×⍤1⊢SIN)+DI×⍤1⊢COS
:EndFor
REVERSED←2⊥⌽(8⍴2)⊤⍳128
POWER←((RE*2)+IM*2)[;REVERSED]
PEAK←⊃⍒POWER
(+/PEAK),⌊(+/,POWER)÷1E6
