⍝ Write N random formulas, and evaluate each by recursive descent, modulo 10007.
N←⊃⎕NUM ⎕ARG
RND←{H←6364136223846793005 ⎕MUL ⍵ ⋄ ¯44 ⎕SHIFT 6364136223846793005 ⎕MUL H ⎕XOR ¯32 ⎕SHIFT H}
MODULUS←10007
DRAWN←0

∇R←ROLL LIMIT
DRAWN+←1
R←LIMIT|RND DRAWN
∇

∇EMIT DEPTH;BRACKETED
:If DEPTH=0
:OrIf 0=ROLL 5
  TEXT,←⎕D[1+ROLL 10]
  :If 0≠ROLL 3 ⋄ TEXT,←⎕D[1+ROLL 10] ⋄ :EndIf
  :Return
:EndIf
BRACKETED←ROLL 2
:If BRACKETED ⋄ TEXT,←'(' ⋄ :EndIf
EMIT DEPTH-1
TEXT,←'++--***/'[1+ROLL 8]
EMIT DEPTH-1
:If BRACKETED ⋄ TEXT,←')' ⋄ :EndIf
∇

∇C←TAKE
C←TEXT[AT]
AT+←1
∇

ISDIGIT←{(⍵≥'0')∧⍵≤'9'}

∇R←FACTOR
:If TEXT[AT]='('
  AT+←1
  R←EXPRESSION
  :If ')'≠TAKE ⋄ ⎕SIGNAL 'a bracket is open' ⋄ :EndIf
:Else
  R←0
  :While ISDIGIT TEXT[AT] ⋄ R←(10×R)+(⎕UCS TAKE)-48 ⋄ :EndWhile
:EndIf
∇

∇R←TERM;OP;RIGHT
R←FACTOR
:While TEXT[AT]∊'*/'
  OP←TAKE
  RIGHT←FACTOR
  :If OP='*'
    R←MODULUS|R×RIGHT
  :ElseIf RIGHT=0
    ⎕SIGNAL 'division by zero'
  :Else
    R←⌊R÷RIGHT
  :EndIf
:EndWhile
∇

∇R←EXPRESSION;OP;RIGHT
R←TERM
:While TEXT[AT]∊'+-'
  OP←TAKE
  RIGHT←TERM
  :If OP='+' ⋄ R←MODULUS|R+RIGHT ⋄ :Else ⋄ R←MODULUS|R-RIGHT ⋄ :EndIf
:EndWhile
∇

TOTAL←FAILED←0
:For I :In ⍳N
  TEXT←''
  EMIT 5
  TEXT,←';'
  AT←1
  :Trap 0
    TOTAL+←EXPRESSION
  :Else
    FAILED+←1
  :EndTrap
:EndFor
TOTAL+1000003×FAILED
