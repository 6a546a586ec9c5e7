⍝ Matches the sales among N trades in fifty stocks with the oldest lots bought, and totals the short and long gains.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
STOCKS←50
H←HASH ⍳N
STOCK←STOCKS|H
BUY←48>100|⌊H÷STOCKS
SHARES←1+200|HASH N+⍳N
PRICE←1000+500|HASH (2×N)+⍳N

⍝ Each stock's lots form a queue, linked through NEXT.
HEAD←STOCKS⍴¯1 ⋄ TAIL←STOCKS⍴¯1 ⋄ NEXT←N⍴¯1
SHORT←0 ⋄ LONG←0 ⋄ UNFILLED←0
:For T :In ⍳N
  S←STOCK[T]
  :If BUY[T]
    :If HEAD[S]<0 ⋄ HEAD[S]←T ⋄ :Else ⋄ NEXT[TAIL[S]]←T ⋄ :EndIf
    TAIL[S]←T
  :Else
    WANTED←SHARES[T]
    :While (WANTED>0)∧HEAD[S]≥0
      LOT←HEAD[S]
      SOLD←WANTED⌊SHARES[LOT]
      GAIN←SOLD×PRICE[T]-PRICE[LOT]
      :If 1000<T-LOT ⋄ LONG+←GAIN ⋄ :Else ⋄ SHORT+←GAIN ⋄ :EndIf
      WANTED-←SOLD ⋄ SHARES[LOT]-←SOLD
      :If SHARES[LOT]=0 ⋄ HEAD[S]←NEXT[LOT] ⋄ :EndIf
    :EndWhile
    UNFILLED+←WANTED
  :EndIf
:EndFor
(|SHORT),(|LONG),UNFILLED,+/BUY/SHARES
