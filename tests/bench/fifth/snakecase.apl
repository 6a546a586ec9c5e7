⍝ Rewrites N camel-case identifiers in snake case, keeping acronyms whole, and counts the distinct ones.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
VERBS←'get' 'set' 'parse' 'is' 'make' 'update' 'to' 'find'
NOUNS←'User' 'HTTP' 'Http' 'Name' 'ID' 'Id' 'Buffer' 'XML' 'Request' 'Count' 'Node' 'URL' 'Cache' 'Item' 'Total' 'Row'
COUNT←1+4|HASH ⍳N
NAMES←VERBS[8|HASH N+⍳N],,⍤2⊢NOUNS[COUNT⍴16|HASH (2×N)+⍳+/COUNT]
UPPER←NAMES∊⎕A
BEFORE←¯1↓1,UPPER
AFTER←1↓UPPER,1
START←UPPER∧~BEFORE∧AFTER
START←1,1↓START
SNAKE←1↓,⍤2⊢'_',START⊂⎕C NAMES
(≢∪{1}SNAKE),(+/⍴SNAKE),+/,⍸SNAKE='_'
