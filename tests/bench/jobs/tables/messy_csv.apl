⍝ A caption, CRLF, semicolons, decimal commas, empty numbers and dd.mm.yyyy.
⍝ By month and town: how many prices are missing, their mean, and the revenue.
T←'Datum:date %d.%m.%Y' 'Stadt:text' 'Menge?:number' 'Preis?:number' ⎕TABLE ⎕READ ⎕ARG[1]
SUMMARY←{
  KNOWN←,⍵.Preis
  (month:⍺.month ⋄ town:⍺.town ⋄ missing:(≢⍵)-≢KNOWN ⋄ mean:(+/KNOWN)÷1⌈≢KNOWN ⋄ revenue:+/(⊃⍵.Preis,0)×⊃⍵.Menge,0)
}
R←(⍉(month:'%Y-%m' ⎕TODATE T.Datum ⋄ town:T.Stadt))SUMMARY⌸T
R←R[⍋R]
R.month,' ',R.town,' ',(⍕⍪R.missing),' ',2⍕R.mean⍪R.revenue
