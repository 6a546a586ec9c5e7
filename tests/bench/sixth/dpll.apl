⍝ Decides N random formulas of 30 variables and 128 clauses of three, by backtracking with unit propagation.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
VARS←30 ⋄ CLAUSES←128
H←((N⍴CLAUSES)⍴3)⍴HASH ⍳3×N×CLAUSES
ALLVARS←VARS|H
ALLSIGNS←¯1+2×2|⌊H÷VARS

⍝ A value is 1 for true, ¯1 for false, and 0 while open.
∇R←SOLVE VALUE;STATE;OPEN;FREE;C;K;V;S
NODES+←1
STATE←SIGN×VALUE[VAR]
OPEN←~∨/STATE=1
:If ~∨/OPEN ⋄ R←1 ⋄ :Return ⋄ :EndIf
FREE←(+/STATE=0)+4×~OPEN
C←⊃FREE⍳⌊/FREE
:If FREE[C]=0 ⋄ R←0 ⋄ :Return ⋄ :EndIf
K←⊃STATE[C]⍳0
V←VAR[C;K] ⋄ S←SIGN[C;K]
VALUE[V]←S
R←SOLVE VALUE
:If (~R)∧FREE[C]>1
  VALUE[V]←-S
  R←SOLVE VALUE
:EndIf
∇

NODES←0 ⋄ SATISFIED←0
:For F :In ⍳N
  VAR←ALLVARS[F] ⋄ SIGN←ALLSIGNS[F]
  SATISFIED+←SOLVE VARS⍴0
:EndFor
SATISFIED,NODES
