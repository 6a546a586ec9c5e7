⍝ Heats a house for N minutes under a thermostat with hysteresis, a night setback and a rest for the boiler.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
OUTSIDE←¯5+(2000|HASH ⌊(⍳N)÷180)÷100
ROOM←18 ⋄ WALL←15 ⋄ ON←0 ⋄ REST←0
STARTS←0 ⋄ BURNT←0 ⋄ COLD←0
:For T :In ⍳N
  MINUTE←1440|T
  :If (MINUTE≥360)∧MINUTE<1320 ⋄ TARGET←20.5 ⋄ :Else ⋄ TARGET←16 ⋄ :EndIf
  :If ON
    BURNT+←1
    :If ROOM>TARGET+0.5 ⋄ ON←0 ⋄ REST←10 ⋄ :EndIf
  :ElseIf REST>0
    REST-←1
  :ElseIf ROOM<TARGET-0.5
    ON←1 ⋄ STARTS+←1
  :EndIf
  FLOW←0.02×ROOM-WALL
  ROOM+←(0.25×ON)-FLOW+0.004×ROOM-OUTSIDE[T]
  WALL+←(0.2×FLOW)-0.001×WALL-OUTSIDE[T]
  :If ROOM<TARGET-1 ⋄ COLD+←1 ⋄ :EndIf
:EndFor
STARTS,BURNT,COLD,⌊1000×ROOM
