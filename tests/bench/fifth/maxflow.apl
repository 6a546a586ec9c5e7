⍝ Finds the greatest flow through a random network of N nodes, by shortest augmenting paths.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
⍝ Node 0 feeds a tenth of the nodes, and another tenth drain into node 1. Edges E and E ⎕XOR 1 are opposites.
K←⌊N÷10
FROM←(K⍴0),(2+K+⍳K),2+(N-2)|HASH ⍳5×N
TO←(2+⍳K),(K⍴1),2+(N-2)|HASH (5×N)+⍳5×N
HEAD←,TO⍪FROM
ROOM←,(1+20|HASH (10×N)+⍳≢FROM)⍪0
FIRST←N⍴¯1 ⋄ NEXT←(≢HEAD)⍴0
:For E :In ⍳≢HEAD
  U←HEAD[E ⎕XOR 1] ⋄ NEXT[E]←FIRST[U] ⋄ FIRST[U]←E
:EndFor
FLOW←0 ⋄ PATHS←0 ⋄ QUEUE←N⍴0
:Repeat
  VIA←N⍴¯1 ⋄ VIA[0]←0 ⋄ FRONT←0 ⋄ BACK←1
  :While (FRONT<BACK)∧VIA[1]<0
    E←FIRST[QUEUE[FRONT]] ⋄ FRONT+←1
    :While E≥0
      V←HEAD[E]
      :If (ROOM[E]>0)∧VIA[V]<0 ⋄ VIA[V]←E ⋄ QUEUE[BACK]←V ⋄ BACK+←1 ⋄ :EndIf
      E←NEXT[E]
    :EndWhile
  :EndWhile
  :If VIA[1]<0 ⋄ :Leave ⋄ :EndIf
  PATH←⍬ ⋄ V←1
  :While V≠0 ⋄ PATH,←VIA[V] ⋄ V←HEAD[VIA[V] ⎕XOR 1] ⋄ :EndWhile
  AMOUNT←⌊/ROOM[PATH]
  ROOM[PATH]-←AMOUNT ⋄ ROOM[PATH ⎕XOR 1]+←AMOUNT
  FLOW+←AMOUNT ⋄ PATHS+←1
:EndRepeat
FLOW,PATHS,BACK
