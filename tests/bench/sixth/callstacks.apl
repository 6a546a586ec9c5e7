⍝ Reads N sampled call stacks, and charges each function its own time and its time with callees.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
VERBS←'read' 'parse' 'alloc' 'draw' 'flush' 'sort' 'lookup' 'send'
FUNCTIONS←VERBS[8|⍳400],'_',⎕TONUM ⍳400
DEPTH←2+10|HASH ⍳N
H←DEPTH⍴HASH N+⍳+/DEPTH
LINES←(1↓,/';',FUNCTIONS[(400|H)⌊400|⌊H÷400]),' ',⎕TONUM 1+50|HASH (13×N)+⍳N

HALVES←' ' ⎕SPLIT LINES
TIME←⎕NUM HALVES[;1]
FRAMES←';' ⎕SPLIT HALVES[;0]
NAMES←∪{1},{1}FRAMES
IDS←NAMES⍳{1}FRAMES
OWN←(≢NAMES)⍴0 ⋄ OWN[⊃⌽IDS]+←TIME
ONCE←∪IDS
WHOLE←(≢NAMES)⍴0 ⋄ WHOLE[,ONCE]+←(⍴ONCE)/TIME
(≢NAMES),(⌈/OWN),(⌈/WHOLE),(WHOLE+.×⍴NAMES),+/(⍴ONCE)<⍴IDS
