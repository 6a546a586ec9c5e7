⍝ Finds the ground that a lookout sees along N rays of terrain, by the running maximum of the slope.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
STEPS←400 ⋄ EYE←30
Z←+\¯10+21|HASH(N⍴STEPS)⍴⍳N×STEPS
SLOPE←(Z-EYE)÷⍤1⊢1+⍳STEPS
SEEN←SLOPE≥⌈\SLOPE
FARTHEST←⌈/SEEN×⍤1⍳STEPS
RIDGES←+/2>/SEEN
(+/,SEEN),(+/FARTHEST),(+/RIDGES),+/(⍳STEPS)×+⌿SEEN
