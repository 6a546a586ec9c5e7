⍝ Writes N random arithmetic expressions, and evaluates them modulo a prime by recursive descent.
⎕IO←0
N←⊃⎕NUM ⎕ARG
PRIME←1000003 ⋄ SEED←2024 ⋄ TEXT←''
∇R←RANDOM LIMIT
SEED←2147483647|48271×SEED ⋄ R←LIMIT|SEED
∇
∇WRITE DEPTH;K
:For K :In ⍳2+RANDOM 3
  :If K>0 ⋄ TEXT,←'+-*'[RANDOM 3] ⋄ :EndIf
  :If DEPTH>RANDOM 6 ⋄ TEXT,←'(' ⋄ WRITE DEPTH-1 ⋄ TEXT,←')'
  :Else ⋄ TEXT,←⎕D[1+RANDOM 9] ⋄ TEXT,←⎕D[RANDOM 10] ⋄ :EndIf
:EndFor
∇
∇R←FACTOR
:If TEXT[AT]='(' ⋄ AT+←1 ⋄ R←SUM ⋄ AT+←1 ⋄ :Return ⋄ :EndIf
R←0
:While TEXT[AT]∊⎕D ⋄ R←(10×R)+(⎕UCS TEXT[AT])-48 ⋄ AT+←1 ⋄ :EndWhile
∇
∇R←PRODUCT
R←FACTOR
:While TEXT[AT]='*' ⋄ AT+←1 ⋄ R←PRIME|R×FACTOR ⋄ :EndWhile
∇
∇R←SUM;SIGN
R←PRODUCT
:While TEXT[AT]∊'+-'
  SIGN←1-2×TEXT[AT]='-' ⋄ AT+←1
  R←PRIME|R+SIGN×PRODUCT
:EndWhile
∇
:For I :In ⍳N ⋄ WRITE 4 ⋄ TEXT,←';' ⋄ :EndFor
AT←0 ⋄ TOTAL←0
:While AT<≢TEXT ⋄ TOTAL+←SUM ⋄ AT+←1 ⋄ :EndWhile
(≢TEXT),TOTAL
