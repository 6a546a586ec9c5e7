⍝ Langton's ant for N steps on a speckled torus of 128 by 128: the black cells, and its last place and heading.
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
N←⊃⎕NUM ⎕ARG
⎕IO←0
GRID←(128⍴128)⍴0=50|HASH ⍳128×128
DR←¯1 0 1 0 ⋄ DC←0 1 0 ¯1
R←64 ⋄ C←64 ⋄ D←0
:For STEP :In ⍳N
  :If GRID[R;C] ⋄ D←4|D-1 ⋄ :Else ⋄ D←4|D+1 ⋄ :EndIf
  GRID[R;C]←~GRID[R;C]
  R←128|R+DR[D] ⋄ C←128|C+DC[D]
:EndFor
(+/,GRID),R,C,D
