⍝ TPC-H Q6.
(SHIP Q P D)←'l_shipdate:date' 'l_quantity:number' 'l_extendedprice:number' 'l_discount:number' ⎕TABLE ⎕READ ⎕ARG[1]
KEEP←(SHIP≥⎕DATE '1994-01-01')∧(SHIP<⎕DATE '1995-01-01')∧(D≥0.05)∧(D≤0.07)∧Q<24
2⍕+/KEEP/D×P
