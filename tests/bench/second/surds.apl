⍝ Periods of the continued fractions of the square roots up to N: the odd ones, their sum, the longest, and where it is.
N←⊃⎕NUM ⎕ARG
∇R:0:0←PERIOD K:0:0;ROOT;M;D;A
ROOT←⌊K*0.5 ⋄ R←0
:If K=ROOT×ROOT ⋄ :Return ⋄ :EndIf
M←0 ⋄ D←1 ⋄ A←ROOT
:Repeat
  M←(D×A)-M
  D←⌊(K-M×M)÷D
  A←⌊(ROOT+M)÷D
  R+←1
:Until A=2×ROOT
∇
P←PERIOD ⍳N
(+/2|P),(+/P),(⌈/P),P⍳⌈/P
