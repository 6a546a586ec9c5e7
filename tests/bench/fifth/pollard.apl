⍝ Splits N products of two primes by Pollard's rho method, and counts the steps.
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
GCD←{⍵=0:⍺ ⋄ ⍵∇⍵|⍺}
NEXTPRIME←{
  P←⍵
  TRY←{(⍵×⍵)>P:1 ⋄ 0=⍵|P:0 ⋄ ∇⍵+2}
  TRY 3:P
  ∇P+2
}
STEPS←0
∇D←RHO M;C;X;Y
C←0
:Repeat
  C+←1 ⋄ X←2 ⋄ Y←2
  :Repeat
    X←M|C+X×X
    Y←M|C+Y×Y ⋄ Y←M|C+Y×Y
    D←M GCD |X-Y
    STEPS+←1
  :Until D≠1
:Until D≠M
∇
SMALL←NEXTPRIME¨10001+2×7000|HASH ⍳N
LARGE←NEXTPRIME¨30001+2×10000|HASH N+⍳N
FACTORS←RHO¨SMALL×LARGE
STEPS,(+/FACTORS=SMALL),+/FACTORS
