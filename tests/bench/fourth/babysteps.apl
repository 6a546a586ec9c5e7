⍝ Solves N discrete logarithms to base 2 modulo 1000003 by baby steps and giant steps.
N←⊃⎕NUM ⎕ARG
HASH←{
  X←4294967296|⍵×2654435761
  X←4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X
  X ⎕XOR ¯13 ⎕SHIFT X
}
⎕IO←0
P←1000003 ⋄ M←1001
TARGETS←1+(P-1)|HASH ⍳N
∇R←B POWER E
:If E=0
  R←1
:Else
  R←(P|B×B) POWER ⌊E÷2
  :If 2|E ⋄ R←P|R×B ⋄ :EndIf
:EndIf
∇
∇R←LOGARITHM Y;GIANT
:For GIANT :In ⍳M
  :If BABY[Y]≥0
    R←BABY[Y]+M×GIANT
    :Return
  :EndIf
  Y←P|Y×STRIDE
:EndFor
R←¯1
∇
BABY←P⍴¯1 ⋄ X←1
:For J :In ⍳M
  BABY[X]←J ⋄ X←P|2×X
:EndFor
STRIDE←2 POWER P-1+M
LOGS←LOGARITHM¨TARGETS
(+/LOGS),(⌈/LOGS),+/TARGETS=2 POWER¨0⌈LOGS
