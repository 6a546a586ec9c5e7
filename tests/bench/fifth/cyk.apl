⍝ Counts the parses of N sentences of 24 words under a small ambiguous grammar, by the CYK algorithm.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
⍝ Each rule is a head and its two parts, of the symbols 0 to 3. A word is one symbol.
RULES←(0 1 2)(0 0 3)(1 1 3)(1 2 1)(2 2 0)(2 3 1)(3 0 1)(3 3 2)
∇R←PARSES WORDS;L;CHART;I;WIDTH;J;K;HEAD;LEFT;RIGHT
L←≢WORDS
CHART←((L⍴L)⍴4)⍴0
:For I :In ⍳L ⋄ CHART[I;I;WORDS[I]]←1 ⋄ :EndFor
:For WIDTH :In 1+⍳L-1
  :For I :In ⍳L-WIDTH
    J←I+WIDTH
    :For K :In I+⍳WIDTH
      :For HEAD LEFT RIGHT :In RULES
        CHART[I;J;HEAD]+←CHART[I;K;LEFT]×CHART[K+1;J;RIGHT]
      :EndFor
    :EndFor
  :EndFor
:EndFor
R←CHART[0;L-1;0]
∇
SENTENCES←(N⍴24)⍴4|HASH ⍳N×24
COUNTS←PARSES¨SENTENCES
(+/COUNTS>0),(⌈/COUNTS),+/COUNTS
