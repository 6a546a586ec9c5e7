⍝ Aims a rescue line launcher at N targets by bisecting its elevation, and flies each trial through drag and wind.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
DISTANCE←300+1200|HASH ⍳N
WIND←¯10+21|HASH N+⍳N

∇R←W FLY ANGLE;X;Y;VX;VY;AIR;DRAG
X←0 ⋄ Y←0 ⋄ VX←200×2○ANGLE ⋄ VY←200×1○ANGLE
:Repeat
  AIR←VX-W
  DRAG←0.0005×((AIR×AIR)+VY×VY)*0.5
  VX-←0.1×DRAG×AIR
  VY-←0.1×9.81+DRAG×VY
  X+←0.1×VX ⋄ Y+←0.1×VY
  STEPS+←1
:Until Y<0
R←X-VX×Y÷VY
∇

STEPS←0 ⋄ MILS←0 ⋄ MISSES←0
:For I :In ⍳N
  LOW←0 ⋄ HIGH←0.7 ⋄ SHOTS←0
  :Repeat
    MID←(LOW+HIGH)÷2
    OVER←(WIND[I] FLY MID)-DISTANCE[I]
    :If OVER>0 ⋄ HIGH←MID ⋄ :Else ⋄ LOW←MID ⋄ :EndIf
    SHOTS+←1
  :Until (0.5>|OVER)∨SHOTS=16
  MISSES+←0.5≤|OVER
  MILS+←⌊1019×MID
:EndFor
STEPS,MILS,MISSES
