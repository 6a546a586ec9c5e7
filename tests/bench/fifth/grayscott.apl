⍝ Runs 100 steps of Gray-Scott reaction and diffusion on an N by N torus.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
LAPLACE←{(1⌽⍵)+(¯1⌽⍵)+(1⊖⍵)+(¯1⊖⍵)-4×⍵}
BLOCK←⌊(⍳N)÷6
SEED←0=5|HASH (N×BLOCK)∘.+BLOCK
U←1-0.5×SEED
V←0.25×SEED
FEED←0.035 ⋄ KILL←0.06
:For STEP :In ⍳100
  REACTION←U×V×V
  U←U+(0.16×LAPLACE U)+(FEED×1-U)-REACTION
  V←V+(0.08×LAPLACE V)+REACTION-(FEED+KILL)×V
:EndFor
(⌊+/,U),(⌊+/,V),+/,V>0.2
