⍝ JSON Lines with missing keys and nulls: the count and mean of the amounts, by country.
T←'country?:text' 'amount?:number' ⎕TABLE ⎕READ ⎕ARG[1]
T←(⍴T.amount)/T
ROWS←(⊃{1}T.country,{1}'?'){⍺,' ',(⍕≢⍵),' ',2⍕(+/,⍵.amount)÷≢⍵}⌸T
ROWS[⍋{1}ROWS]
