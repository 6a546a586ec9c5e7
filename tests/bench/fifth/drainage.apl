⍝ Splits an N by N wrapped terrain into basins: each cell drains to the lowest of itself and its four neighbours.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
AROUND←{⍵(¯1⊖⍵)(1⊖⍵)(¯1⌽⍵)(1⌽⍵)}
CELL←(N⍴N)⍴⍳N×N
RIDGE←|32-64|⍳N
HEIGHT←(10×RIDGE∘.+RIDGE)+40|HASH CELL
KEY←CELL+HEIGHT×N×N           ⍝ of equal heights, the first cell is the lower
TARGET←,(N×N)|⌊⌿AROUND KEY
SINK←{⍵[⍵]}⍣≡TARGET
AREA←(N×N)⍴0
AREA[SINK]+←1
FALL←(,HEIGHT)-(,HEIGHT)[SINK]
(+/AREA>0),(⌈/AREA),+/FALL
