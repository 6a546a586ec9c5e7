⍝ Matches N limit orders against a book of 64 price levels: the volume, the turnover and what is left.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
H←HASH ⍳N
BUY←2|H ⋄ PRICE←64|⌊H÷2 ⋄ QTY←1+100|⌊H÷128
BIDS←64⍴0 ⋄ ASKS←64⍴0 ⋄ BID←¯1 ⋄ ASK←64 ⋄ VOLUME←0 ⋄ VALUE←0
:For I :In ⍳N
  P←PRICE[I] ⋄ Q←QTY[I]
  :If BUY[I]
    :While (Q>0)∧ASK≤P
      T←Q⌊ASKS[ASK] ⋄ Q-←T ⋄ ASKS[ASK]-←T ⋄ VOLUME+←T ⋄ VALUE+←T×ASK
      :If ASKS[ASK]=0 ⋄ ASK+←1 ⋄ :EndIf
    :EndWhile
    :If Q>0 ⋄ BIDS[P]+←Q ⋄ BID⌈←P ⋄ :EndIf
  :Else
    :While (Q>0)∧BID≥P
      T←Q⌊BIDS[BID] ⋄ Q-←T ⋄ BIDS[BID]-←T ⋄ VOLUME+←T ⋄ VALUE+←T×BID
      :If BIDS[BID]=0 ⋄ BID-←1 ⋄ :EndIf
    :EndWhile
    :If Q>0 ⋄ ASKS[P]+←Q ⋄ ASK⌊←P ⋄ :EndIf
  :EndIf
:EndFor
VOLUME,VALUE,(+/BIDS),+/ASKS
