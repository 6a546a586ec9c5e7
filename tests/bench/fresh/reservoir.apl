⍝ The daily level of N reservoirs over a year, which never falls below empty, for sixteen rates of demand.
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
RAIN←(N⍴365)⍴100|HASH ⍳N×365
DRY←0 ⋄ HIGH←0 ⋄ WORST←0
:For DEMAND :In 41+⍳16
  NET←+\RAIN-DEMAND
  LEVEL←NET-0⌊⌊\NET
  DRY+←+/,LEVEL=0
  HIGH+←+/⌈/LEVEL
  WORST+←⌈/+⌿LEVEL
:EndFor
DRY,HIGH,WORST
