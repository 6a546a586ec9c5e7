⍝ TPC-H Q1.
(FLAG STATUS SHIP Q P D T)←'l_returnflag:text' 'l_linestatus:text' 'l_shipdate:date' 'l_quantity:number' 'l_extendedprice:number' 'l_discount:number' 'l_tax:number' ⎕TABLE ⎕READ ⎕ARG[1]
KEEP←SHIP≤(⎕DATE '1998-12-01')-90×86400
KEY←KEEP⌿FLAG,' ',STATUS
G←={1}KEY ⋄ G←G[⍋{1}KEY[⊃G]]
SUM←{+/(KEEP/⍵)[G]} ⋄ MEAN←{(SUM ⍵)÷⍴G}
KEY[⊃G],' ',(⍕⍪SUM Q),' ',(2⍕⍉(SUM P)(SUM P×1-D)(SUM P×(1-D)×1+T)(MEAN Q)(MEAN P)(MEAN D)),' ',⍕⍪⍴G
