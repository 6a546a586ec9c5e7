⍝ The standard module. It works under either index origin, and never assigns a system variable.

∇R:0:0←MEAN V:1:0
R←(+/V)÷⍴V
∇

∇R:0:0←STDDEV V:1:0;D
D←V-MEAN V
R←((+/D×D)÷0⌈(⍴V)-1)*0.5
∇

∇R:0:0←P:0:0 QUANTILE V:1:0;LAST;AT;LOW;ENDS
LAST←(⍴V)-1
:If LAST<0
  ⎕SIGNAL 'a row with no items has no quantile and no median'
:ElseIf (P<0)∨P>1
  ⎕SIGNAL 'a quantile is at a fraction from 0 to 1, not at ',⍕P
:EndIf
AT←P×LAST
LOW←⌊AT
ENDS←V[⍋V][⎕IO+LOW,LAST⌊LOW+1]
R←(⊃ENDS)+(AT≠LOW)×(AT-LOW)×-/⌽ENDS
∇

∇R:0:0←MEDIAN V:1:0
R←0.5 QUANTILE V
∇

⍝ A float from 2*53 up is whole, and its numeral would be too long to read back.
∇R:0:0←N:0:0 ROUND X:0:0
:If 9007199254740992≤|X
  R←X
:Else
  R←⎕NUM N ⎕TONUM X
:EndIf
∇

∇R:1:0←RANK V:1:N
R←(1-⎕IO)+V[⍋V]⍳V
∇

⍝ For each major cell of ⍵, the index of the first in ⍺ that matches it.
_FIND←{
  (≡⍺)≠≡⍵:⎕SIGNAL 'the keys of a join must have one rank, but have ranks ',(⍕≡⍺),' and ',⍕≡⍵
  1=≡⍺:,⍺⍳⍵
  2=≡⍺:,⍺⍳{1}⍵
  3=≡⍺:,⍺⍳{2}⍵
  ⎕SIGNAL 'the keys of a join must have rank 1, 2 or 3, but have rank ',⍕≡⍺
}

⍝ For each major cell of ⍺, a row of the indices of all those in ⍵ that match it.
_MATCHES←{
  CLASS←⍵ _FIND ⍵
  GROUPS←=CLASS
  ROW←(1+≢⍵)⍴⎕IO+≢GROUPS
  ROW[⊃GROUPS]←⍳≢GROUPS
  (GROUPS,{1}⍬)[ROW[⍵ _FIND ⍺]]
}

JOIN←{
  ROWS←⍺ _MATCHES ⍵
  ⍉(left:⍸⍴ROWS ⋄ right:,ROWS)
}

LEFTJOIN←{
  ROWS←⍺ _MATCHES ⍵
  LEFT←⍸1⌈⍴ROWS
  ⍉(left:LEFT ⋄ right?:(0<⍴ROWS)[LEFT]⍴,ROWS)
}

∇R:2:0←BARS V:1:0;MOST;EIGHTHS
MOST←⌈/0,V
EIGHTHS←⌊0.5+320×(0⌈V)÷MOST+MOST=0
R←((⌊EIGHTHS÷8)⍴'█'),(0<8|EIGHTHS)↑⍪' ▏▎▍▌▋▊▉'[⎕IO+8|EIGHTHS]
∇
