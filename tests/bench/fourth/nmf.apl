⍝ Factors a table of N viewers' ratings into two non-negative matrices by multiplicative updates.
N←⊃⎕NUM ⎕ARG
HASH←{
  X←4294967296|⍵×2654435761
  X←4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X
  X ⎕XOR ¯13 ⎕SHIFT X
}
⎕IO←0
M←120 ⋄ K←8
V←(N⍴M)⍴1+5|HASH ⍳N×M
W←(N⍴K)⍴(1+100|HASH 50000000+⍳N×K)÷100
H←(K⍴M)⍴(1+100|HASH 90000000+⍳K×M)÷100
TIMES←{⍺+.×⍉⍵}
:For STEP :In ⍳20
  H←H×((⍉W) TIMES V)÷((⍉W) TIMES W) TIMES H
  W←W×(V+.×H)÷W TIMES H+.×H
:EndFor
MISS←V-W TIMES H
(⌊+/,MISS*2),(+/,1>|MISS),+/⊃⍒W
