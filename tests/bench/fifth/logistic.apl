⍝ Fits a logistic regression to N samples of 16 features by 40 steps of gradient descent.
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
SIGMOID←{÷1+*-⍵}
D←16
RAW←(N⍴D)⍴¯100+201|HASH ⍳N×D
TRUTH←¯4+9|HASH 1000+⍳D
NOISE←¯300+601|HASH (N×D)+⍳N
Y←0<NOISE+RAW+.×TRUTH
X←RAW÷100
W←D⍴0 ⋄ BIAS←0
:For STEP :In ⍳40
  ERROR←(SIGMOID BIAS+X+.×W)-Y
  W-←2×(ERROR+.×⍉X)÷N
  BIAS-←2×(+/ERROR)÷N
:EndFor
P←SIGMOID BIAS+X+.×W
LOSS←-+/(Y×⍟P)+(1-Y)×⍟1-P
(+/Y=P>0.5),(⌊LOSS),⌊1000×+/|W
