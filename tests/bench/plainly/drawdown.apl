⍝ Test moving-average crossover rules on N prices: profit, trades and worst drawdown.
N←⊃⎕NUM ⎕ARG
RND←{H←6364136223846793005 ⎕MUL ⍵ ⋄ ¯44 ⎕SHIFT 6364136223846793005 ⎕MUL H ⎕XOR ¯32 ⎕SHIFT H}
LONGEST←200

⍝ The sums of the ⍺ prices up to each day, from day LONGEST on.
TRAILING←{
  TOTALS←0,+\⍵
  SUMS←(⍺↓TOTALS)-(-⍺)↓TOTALS
  (LONGEST-⍺)↓SUMS
}
DELTAS←{(1↓⍵)-¯1↓⍵}
DRAWDOWN←{⌈/(⌈\⍵)-⍵}

STEPS←¯100+201|RND ⍳N
PRICE←10000000++\STEPS
:If 0≥⌊/PRICE ⋄ ⎕SIGNAL 'a price is not positive' ⋄ :EndIf
MOVES←DELTAS (LONGEST-1)↓PRICE

CHECK←0
:For FAST SLOW :In (5 20)(10 50)(20 100)(50 200)
  HELD←(SLOW×FAST TRAILING PRICE)>FAST×SLOW TRAILING PRICE
  HELD←¯1↓HELD                       ⍝ today's signal earns tomorrow's move
  TRADED←0≠DELTAS 0,HELD
  EQUITY←0,+\(HELD×MOVES)-2×TRADED
  PROFIT←⊃⌽EQUITY
  CHECK←1000000007|(31×CHECK)+(|PROFIT)+(3×+/TRADED)+7×DRAWDOWN EQUITY
:EndFor
CHECK
