⍝ Fits the abilities of N pupils and the difficulties of 40 questions by the Rasch model, in ten damped Newton steps.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
ITEMS←40
SKILL←60|HASH(N×ITEMS)+⍳N
RIGHT←(100|HASH(N⍴ITEMS)⍴⍳N×ITEMS)<40+SKILL∘.-⍳ITEMS
ABILITY←N⍴0 ⋄ HARD←ITEMS⍴0
:For STEP :In ⍳10
  P←÷1+*-ABILITY∘.-HARD
  MISS←RIGHT-P
  INFO←P×1-P
  ABILITY+←0.7×((+/MISS)-0.1×ABILITY)÷0.1++/INFO
  HARD-←0.7×((+⌿MISS)+0.1×HARD)÷0.1++⌿INFO
  HARD-←(+/HARD)÷ITEMS
:EndFor
(+/,RIGHT),(+/ABILITY>1),⌊0.5+1000×((+/|ABILITY)÷N),(+/|HARD),⌈/HARD
