⍝ Enlarges an N by N grey picture two and a half times by bilinear interpolation in fixed point.
N←⊃⎕NUM ⎕ARG
HASH←{
  X←4294967296|⍵×2654435761
  X←4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X
  X ⎕XOR ¯13 ⎕SHIFT X
}
⎕IO←0
PIC←(N⍴N)⍴256|HASH ⍳N×N
M←⌊2.5×N
AT←⌊(256×(N-1)×⍳M)÷M
LOW←⌊AT÷256 ⋄ PART←256|AT
WIDE←(PIC[;LOW]×⍤1⊢256-PART)+PIC[;LOW+1]×⍤1⊢PART
BIG←⌊(32768+(WIDE[LOW]×⍤1 0⊢256-PART)+WIDE[LOW+1]×⍤1 0⊢PART)÷65536
(+/,BIG),(+/,BIG>200),(+/⍂BIG),+/,|(1↓BIG)-¯1↓BIG
