⍝ Reads N chess positions in FEN, and weighs their material, centre and doubled white pawns.
N←⊃⎕NUM ⎕ARG
HASH←{
  X←4294967296|⍵×2654435761
  X←4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X
  X ⎕XOR ¯13 ⎕SHIFT X
}
⎕IO←0
RANKS←"8" "8" 'rnbqkbnr' 'pp3ppp' '2n2n2' '3pP3' '1b4Q1' 'P1P2P1P' '4p3' 'R3K2R' '2N1BN2' 'PP4PP' '5k2' 'r2q1r2' '6P1' '1p1P4'
FEN←1↓,/'/',RANKS[(N⍴8)⍴16|HASH ⍳8×N]
TEXT←FEN~'/'
EMPTY←TEXT∊⎕D
SQUARES←(1⌈EMPTY×⎕D⍳TEXT)/TEXT
WORTH←1 3 3 5 9 ¯1 ¯3 ¯3 ¯5 ¯9 0['PNBRQpnbrq'⍳SQUARES]
BALANCE←+/WORTH
CENTRE←+/,~SQUARES[;27 28 35 36]∊⎕D
FILES←+/{1}((N⍴8)⍴8)⍴,SQUARES='P'
(+/⍴FEN),(+/BALANCE>0),(+/|BALANCE),CENTRE,+/,FILES>1
