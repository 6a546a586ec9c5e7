⍝ Finds a stable marriage of N suitors and N hosts with similar tastes, by the Gale-Shapley algorithm.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
SEED←99
⍝ A list of the hosts in which each has been swapped with one a little further on.
∇R←WISHLIST SUITOR;I;J
R←⍳N
:For I :In ⍳N-1
  SEED←2147483647|48271×SEED
  J←I+(20⌊N-I)|SEED
  R[I,J]←R[J,I]
:EndFor
∇
WISHES←WISHLIST¨⍳N
APPEAL←(N⍴N)⍴HASH ⍳N×N
NEXT←N⍴0 ⋄ PARTNER←N⍴¯1
:For FIRST :In ⍳N
  SUITOR←FIRST
  :While SUITOR≥0
    HOST←WISHES[SUITOR;NEXT[SUITOR]]
    NEXT[SUITOR]+←1
    RIVAL←PARTNER[HOST]
    :If RIVAL<0
    :OrIf APPEAL[HOST;SUITOR]>APPEAL[HOST;RIVAL]
      PARTNER[HOST]←SUITOR
      SUITOR←RIVAL
    :EndIf
  :EndWhile
:EndFor
(+/NEXT),PARTNER+.×⍳N
