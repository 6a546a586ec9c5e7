⍝ A caption, CRLF, semicolons, decimal commas, empty numbers and dd.mm.yyyy.
⍝ By month and town: how many prices are missing, their mean, and the revenue.
(DATE TOWN UNITS PRICE)←'Datum:date %d.%m.%Y' 'Stadt:text' 'Menge?:number' 'Preis?:number' ⎕TABLE ⎕READ ⎕ARG[1]
KEY←('%Y-%m' ⎕TODATE DATE),' ',TOWN
G←={1}KEY ⋄ G←G[⍋{1}KEY[⊃G]]
KNOWN←+/(⍴PRICE)[G] ⋄ PRICE←⊃PRICE,0
KEY[⊃G],' ',(⍕⍪(⍴G)-KNOWN),' ',2⍕((+/PRICE[G])÷1⌈KNOWN)⍪+/(PRICE×⊃UNITS,0)[G]
