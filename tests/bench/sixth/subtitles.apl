⍝ Retimes N subtitle cues from 25 to 24 frames a second, strips their tags, and counts those too fast to read.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
STAMP←{D←⎕D[10 10 6 10 6 10 10 10 10⊤⍵] ⋄ D[;0 1],':',D[;2 3],':',D[;4 5],',',D[;6 7 8]}
WORDS←'where' 'is' 'the' '<i>captain</i>' 'never' 'again' '<b>run</b>' 'tomorrow' 'we' 'sail'
FROM←7200000|HASH ⍳N
COUNT←1+9|HASH (2×N)+⍳N
CUES←(STAMP FROM),' --> ',(STAMP FROM+800+3000|HASH N+⍳N),,/' ',WORDS[COUNT⍴10|HASH (3×N)+⍳+/COUNT]

TIME←{10 10 6 10 6 10 10 10 10⊥⎕D⍳⍵~':,'}
START←⌊(25×TIME 12↑CUES)÷24
END←⌊(25×TIME 12↑17↓CUES)÷24
TEXT←30↓CUES
TAG←TEXT∊'<>'
PLAIN←(~TAG∨≠\TAG)/TEXT
OUT←(STAMP START),' --> ',(STAMP END),' ',PLAIN
(+/(1000×⍴PLAIN)>17×END-START),(+/⍴OUT),+/,(⎕UCS OUT)×1+⍳⍴OUT
