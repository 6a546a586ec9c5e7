⍝ Scores N games of ten-pin bowling, frame by frame: the total, the best game, the strikes and the spares.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
∇R←GAME G;ROLL;I;F;A;B
ROLL←HASH (21×G)+⍳21
R←0 ⋄ I←0
:For F :In ⍳10
  A←10⌊14|ROLL[I]
  :If A=10
    B←10⌊14|ROLL[I+1]
    :If B=10 ⋄ R+←20+10⌊14|ROLL[I+2] ⋄ :Else ⋄ R+←10+B+(11-B)|ROLL[I+2] ⋄ :EndIf
    STRIKES+←1 ⋄ I+←1
  :Else
    B←(11-A)|ROLL[I+1]
    R+←A+B
    :If 10=A+B ⋄ R+←10⌊14|ROLL[I+2] ⋄ SPARES+←1 ⋄ :EndIf
    I+←2
  :EndIf
:EndFor
∇
STRIKES←0 ⋄ SPARES←0
SCORES←GAME¨⍳N
(+/SCORES),(⌈/SCORES),STRIKES,SPARES
