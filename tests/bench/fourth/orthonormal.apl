⍝ Makes N vectors of length 2N orthonormal by the modified Gram-Schmidt method.
N←⊃⎕NUM ⎕ARG
HASH←{
  X←4294967296|⍵×2654435761
  X←4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X
  X ⎕XOR ¯13 ⎕SHIFT X
}
M←2×N
REST←(N⍴M)⍴¯100+201|HASH ⍳N×M
BASIS←(0⍴M)⍴0
VOLUME←0
:While 0<≢REST
  V←REST[1]
  LENGTH←(V+.×V)*0.5
  Q←V÷LENGTH
  REST←1↓{1}REST
  REST←REST-(REST+.×Q)∘.×Q
  BASIS←BASIS,{1}Q
  VOLUME+←⍟LENGTH
:EndWhile
(⌊1000×VOLUME),(⌊100×+/,|BASIS),+/,BASIS>0.01
