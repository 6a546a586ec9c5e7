⍝ The One Billion Row Challenge: min/mean/max by station.
(STATION TEMP)←'#1:text' '#2:number' ⎕TABLE ⎕READ ⎕ARG[1]
G←={1}STATION ⋄ G←G[⍋{1}STATION[⊃G]]
T←TEMP[G]
STATION[⊃G],'=',(1 ⎕TONUM ⌊/T),'/',(1 ⎕TONUM (+/T)÷⍴T),'/',1 ⎕TONUM ⌈/T
