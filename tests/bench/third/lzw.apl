⍝ Compresses N symbols of 8 by LZW, with a dictionary of 4096 codes that restarts when it is full.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
DATA←0 0 0 0 0 0 1 1 1 2 2 3 4 5 6 7[16|HASH ⍳N]
DICT←(4096⍴8)⍴0
FREE←8 ⋄ OUT←⍬ ⋄ CUR←DATA[0]
:For C :In 1↓DATA
  :If DICT[CUR;C]≠0
    CUR←DICT[CUR;C]
  :Else
    OUT,←CUR
    DICT[CUR;C]←FREE ⋄ FREE+←1
    :If FREE=4096 ⋄ DICT←(4096⍴8)⍴0 ⋄ FREE←8 ⋄ :EndIf
    CUR←C
  :EndIf
:EndFor
OUT,←CUR
(≢OUT),(+/OUT),FREE
