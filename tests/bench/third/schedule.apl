⍝ Orders N tasks, each with up to three later ones that wait for it, by Kahn's method, and finds their finishing times.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
NEXT←(N⍴3)⍴(3/⍳N)+1+500|HASH ⍳3×N
NEXT←(NEXT<N)/NEXT
TIME←1+20|HASH (3×N)+⍳N
WAITS←N⍴0 ⋄ WAITS[,NEXT]+←1
START←N⍴0 ⋄ QUEUE←⍸WAITS=0 ⋄ HEAD←0
:While HEAD<≢QUEUE
  T←QUEUE[HEAD] ⋄ HEAD+←1
  :For U :In NEXT[T]
    START[U]⌈←START[T]+TIME[T]
    WAITS[U]-←1
    :If WAITS[U]=0 ⋄ QUEUE,←U ⋄ :EndIf
  :EndFor
:EndWhile
(⌈/START+TIME),(+/START),+/QUEUE×7|⍳N
