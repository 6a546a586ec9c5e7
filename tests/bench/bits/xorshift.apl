⍝ N steps of Marsaglia's xorshift64, and the upper half of the last state.
N←⊃⎕NUM ⎕ARG
X←88172645463325252
:For I :In ⍳N
  X←X ⎕XOR 13 ⎕SHIFT X
  X←X ⎕XOR ¯7 ⎕SHIFT X
  X←X ⎕XOR 17 ⎕SHIFT X
:EndFor
¯32 ⎕SHIFT X
