⍝ Shortens N IPv6 addresses to their canonical text, without leading zeros and with "::" for the longest run of zeros.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
H←HASH(N⍴8)⍴⍳8×N
VALUE←(1 1 1 1 16 256 65536 65536)[8|H]|⌊H÷8
FULL←1↓,/':','0123456789abcdef'[16 16 16 16⊤VALUE]
∇R:1:0←SHORTEN A:1:0;G;ZERO;COUNT;RUN;MOST;END
G←':' ⎕SPLIT A
ZERO←∧/G='0'
G←(3⌊+/∧\G='0')↓G
COUNT←+\ZERO
RUN←COUNT-⌈\COUNT×~ZERO
MOST←⌈/RUN
:If MOST<2
  R←1↓,':',G
:Else
  END←1+⊃RUN⍳MOST
  R←(1↓,':',(END-MOST)↑{1}G),'::',1↓,':',END↓{1}G
:EndIf
∇
SHORT←SHORTEN FULL
(+/⍴SHORT),(+/∨/'::'⍷SHORT),(⌊/⍴SHORT),+/+/(⎕UCS SHORT)×1+⍳⍴SHORT
