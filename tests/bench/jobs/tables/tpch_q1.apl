⍝ TPC-H Q1.
T←'flag←l_returnflag:text' 'status←l_linestatus:text' 'ship←l_shipdate:date' 'q←l_quantity:number' 'p←l_extendedprice:number' 'd←l_discount:number' 't←l_tax:number' ⎕TABLE ⎕READ ⎕ARG[1]
T←(T.ship≤(⎕DATE '1998-12-01')-90×86400)/T
MEAN←+/÷≢
SUMMARY←{
  NET←⍵.p×1-⍵.d
  ⍺.flag,' ',⍺.status,' ',(⍕+/⍵.q),' ',(2⍕(+/⍵.p)(+/NET)(+/NET×1+⍵.t)(MEAN ⍵.q)(MEAN ⍵.p)(MEAN ⍵.d)),' ',⍕≢⍵
}
ROWS←(⍉(flag:T.flag ⋄ status:T.status))SUMMARY⌸T
ROWS[⍋{1}ROWS]
