⍝ Gives each of N texts a MinHash signature of its four-letter shingles, and compares each with the next one's.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
SIZE←20+100|HASH ⍳N
SOURCE←(1000×⌊(⍳N)÷4)+⍤0⊢⍳SIZE       ⍝ four texts in a row copy one source, with slips
SLIP←0=25|SIZE⍴HASH N+⍳+/SIZE
TEXTS←⎕UCS 97+26|SLIP+HASH SOURCE
CODES←(⎕UCS TEXTS)-97
SHINGLES←(¯3↓CODES)+26×(1↓¯2↓CODES)+26×(2↓¯1↓CODES)+26×3↓CODES
A←1+HASH 1+⍳12
B←HASH 101+⍳12
SIGNATURES←⍉A{⌊/2147483647|⍵+⍺×SHINGLES}¨B
AGREE←+/(1↓{1}SIGNATURES)=¯1↓{1}SIGNATURES
(+/AGREE≥6),(+/AGREE),+/,SIGNATURES
