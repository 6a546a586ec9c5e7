⍝ TPC-H Q6.
T←'ship←l_shipdate:date' 'q←l_quantity:number' 'p←l_extendedprice:number' 'd←l_discount:number' ⎕TABLE ⎕READ ⎕ARG[1]
T←((T.ship≥⎕DATE '1994-01-01')∧(T.ship<⎕DATE '1995-01-01')∧(T.d≥0.05)∧(T.d≤0.07)∧T.q<24)/T
2⍕+/T.d×T.p
