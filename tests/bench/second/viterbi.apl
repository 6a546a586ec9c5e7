⍝ The score and last state of the best path of a hidden Markov model with 48 states over N symbols, by max-plus products.
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
N←⊃⎕NUM ⎕ARG
TRANS←-(48⍴48)⍴1000|HASH ⍳48×48
EMIT←-(16⍴48)⍴500|HASH 5000+⍳16×48
OBS←1+16|HASH 10000+⍳N
INTO←⍉TRANS
V←48⍴0
:For O :In OBS
  V←EMIT[O]+INTO⌈.+V
:EndFor
(-⌈/V),(⊃⍒V),-+/V
