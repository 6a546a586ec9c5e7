⍝ The One Billion Row Challenge: min/mean/max by station.
T←'station←#1:text' 'temp←#2:number' ⎕TABLE ⎕READ ⎕ARG[1]
R←T.station{(station:⍺ ⋄ low:⌊/⍵.temp ⋄ mean:(+/⍵.temp)÷≢⍵ ⋄ high:⌈/⍵.temp)}⌸T
R←R[⍋R]
R.station,'=',(1 ⎕TONUM R.low),'/',(1 ⎕TONUM R.mean),'/',1 ⎕TONUM R.high
