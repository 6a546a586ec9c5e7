⍝ Integrates N resonance peaks by adaptive Simpson recursion: the sum of the areas in thousandths, and the calls made.
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
N←⊃⎕NUM ⎕ARG
CALLS←0
PEAK←{
  MID←(1000|HASH ⍵)÷1000
  WIDTH←(1+100|HASH N+⍵)÷10000
  F←{÷WIDTH+(⍵-MID)×⍵-MID}
  RULE←{((⍵-⍺)÷6)×(F ⍺)+(4×F (⍺+⍵)÷2)+F ⍵}
  ADAPT←{
    CALLS+←1
    M←(⍺+⍵)÷2
    HALVES←(⍺ RULE M)+M RULE ⍵
    1E¯7>|HALVES-⍺ RULE ⍵:HALVES
    (⍺ ∇ M)+M ∇ ⍵
  }
  0 ADAPT 1
}
AREAS←PEAK¨⍳N
(+/⌊1000×AREAS),CALLS
