⍝ JSON Lines with missing keys and nulls: the count and mean of the amounts, by country.
(COUNTRY AMOUNT)←'country?:text' 'amount?:number' ⎕TABLE ⎕READ ⎕ARG[1]
ROWS←((⍴AMOUNT)⌿⊃{1}COUNTRY,{1}'?'){⍺,' ',(⍕≢⍵),' ',2⍕(+/⍵)÷≢⍵}⌸,AMOUNT
ROWS[⍋{1}ROWS]
