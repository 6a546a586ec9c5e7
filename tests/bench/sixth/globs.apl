⍝ Matches N file names against six patterns with stars and question marks, by recursive backtracking.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
PATTERNS←'*.c' 'a*b*.h' '??c*' '*ab*c?.*' '*_*_*' 'd*d.?'
LENGTH←4+12|HASH ⍳N
NAMES←(LENGTH⍴'abcd_'[5|HASH (2×N)+⍳+/LENGTH]),'.',⍪'cho'[3|HASH N+⍳N]

MATCH←{
  0=≢⍺:0=≢⍵
  '*'=⊃⍺:⍺ STAR ⍵
  0=≢⍵:0
  ((⊃⍺)='?')∨(⊃⍺)=⊃⍵:(1↓⍺)∇ 1↓⍵
  0
}
STAR←{
  (1↓⍺)MATCH ⍵:1
  0=≢⍵:0
  ⍺ ∇ 1↓⍵
}
HITS←PATTERNS∘.(MATCH⍤1)NAMES
(+/HITS),+/∨⌿HITS
