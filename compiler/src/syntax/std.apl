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
ROUND←{
  BIG←9007199254740992≤|⍵
  (⎕IO+BIG)⌷(⎕NUM ⍺ ⎕TONUM ⍵×~BIG)⍪⍵
}

∇R:1:0←RANK V:1:N
R←(1-⎕IO)+V[⍋V]⍳V
∇

∇R:2:N←BACK:0:0 LAG V:1:N;FROM;FOUND
FROM←(⍳⍴V)-BACK
FOUND←(FROM≥⎕IO)∧FROM<⎕IO+⍴V
R←V[FOUND⍴FOUND/FROM]
∇

⍝ The operand runs on each of a list of one group or none, so the result has one item or none.
KNOWN←{
  2>≡⍵:⎕SIGNAL 'KNOWN takes a field with ?, which has rank 2 or more, not ',⍕≡⍵
  ∨/1<≢¨⍵:⎕SIGNAL 'KNOWN takes a field with ?, which has one item or none for each record'
  VALUES←((0<≢¨⍵)⌿⍵)[;⎕IO]
  COUNT←≢VALUES
  ⍺⍺¨VALUES[((COUNT>0)/COUNT)⍴⍳COUNT]
}

⍝ For each major cell of ⍵, the index of the first in ⍺ that matches it.
_FIND←{
  ('the keys of a join must have one rank, but have ranks ',(⍕≡⍺),' and ',⍕≡⍵)⎕SIGNAL((≡⍺)≠≡⍵)/500
  ,⍺ ⎕CELLINDEX ⍵
}

⍝ For each major cell of ⍺, the number of the group of those in ⍵ that match it; or if there are none, one more.
_GROUP←{
  FIRSTS←⊃⍺⍺
  ROW←(1+≢⍵)⍴⎕IO+≢FIRSTS
  ROW[FIRSTS]←⍳≢FIRSTS
  ROW[⍵ _FIND ⍺]
}

⍝ A join goes through its left keys row by row, so those may come from a file in batches.
JOIN←{
  GROUPS←=⍵ _FIND ⍵
  ROWS←(GROUPS,{1}⍬)[⍺(GROUPS _GROUP)⍵]
  ⍉(left:⍸⍴ROWS ⋄ right:,ROWS)
}

LEFTJOIN←{
  GROUPS←=⍵ _FIND ⍵
  ROWS←((⍪GROUPS),{2}⍬)[⍺(GROUPS _GROUP)⍵]
  ⍉(left:⍸⍴{1}ROWS ⋄ right?:,{1}ROWS)
}

⍝ In the order of key and time, a match is the last record that is not after its own, if that has its key.
ASOF←{
  (≡⍺)≠≡⍵:⎕SIGNAL 'the times of a join must have one rank, but have ranks ',(⍕≡⍺),' and ',⍕≡⍵
  A←⍉(key:⍵⍵ _FIND ⍺⍺ ⋄ time:⍺)
  B←⍉(key:⍵⍵ _FIND ⍵⍵ ⋄ time:⍵)
  ORDER←⍋B
  LAST←B[ORDER]⍸A
  FOUND←A.key=(¯1,B.key[ORDER])[LAST+1]
  ⍉(left:⍳≢A ⋄ right?:FOUND⍴ORDER[FOUND/LAST])
}

∇R:2:0←BARS V:1:0;MOST;EIGHTHS
MOST←⌈/0,V
EIGHTHS←⌊0.5+320×(0⌈V)÷MOST+MOST=0
R←((⌊EIGHTHS÷8)⍴'█'),(0<8|EIGHTHS)↑⍪' ▏▎▍▌▋▊▉'[⎕IO+8|EIGHTHS]
∇
