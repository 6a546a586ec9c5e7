⍝ Counts the load cycles in N readings of a strain gauge by the rainflow method, and sums their fatigue damage.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
LOAD←1000|HASH ⍳N
STACK←N⍴0 ⋄ TOP←0
BINS←10⍴0 ⋄ DAMAGE←0
:For X :In LOAD
  :If TOP≥1
  :AndIf X=STACK[TOP-1]
    :Continue
  :EndIf
  :If TOP≥2
  :AndIf (X>STACK[TOP-1])=STACK[TOP-1]>STACK[TOP-2]
    TOP-←1
  :EndIf
  STACK[TOP]←X ⋄ TOP+←1
  :While TOP≥4
    INNER←|STACK[TOP-2]-STACK[TOP-3]
    :If INNER>|X-STACK[TOP-2]
    :OrIf INNER>|STACK[TOP-3]-STACK[TOP-4]
      :Leave
    :EndIf
    BINS[⌊INNER÷100]+←1
    DAMAGE+←INNER*3
    TOP-←2 ⋄ STACK[TOP-1]←X
  :EndWhile
:EndFor
(+/BINS),(+/BINS×⍳10),DAMAGE,TOP
