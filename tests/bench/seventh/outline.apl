⍝ Builds a numbered table of contents, with entries such as "2.1.3 Title", from N lines of Markdown.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
H←HASH ⍳N
MARKS←(0 0 0 0 0 0 0 0 1 2 2 3 3 3 3 3)[16|H]
LENGTH←8+40|⌊H÷16
BODY←LENGTH⍴'etaoinshrdlu '[13|HASH N+⍳+/LENGTH]
DOC←(MARKS⍴'#'),((MARKS>0)⍴' '),BODY
LEVEL←+/∧\DOC='#'
HEADS←(LEVEL>0)⌿DOC
L←(LEVEL>0)/LEVEL
COUNTER←{C←+\L=⍵ ⋄ C-⌈\C×L<⍵}
NUMBERS←L↑⍉COUNTER¨1 2 3
LABEL←'.'@{⍵=' '}⍕NUMBERS
TOC←((2×L-1)⍴' '),LABEL,' ',(L+1)↓HEADS
(≢TOC),(+/⍴TOC),(+/,NUMBERS),+/+/(⎕UCS TOC)×1+⍳⍴TOC
