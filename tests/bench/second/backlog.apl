⍝ The backlog of N depots over 365 days at five levels of capacity, by scans: the days behind and the worst backlog for each level.
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
N←⊃⎕NUM ⎕ARG
DEMAND←(N⍴365)⍴100|HASH ⍳365×N
CAPACITY←48 50 52 55 60
NET←+\(-CAPACITY)∘.+DEMAND
QUEUE←NET-0⌊⌊\NET
(+/+/QUEUE>0),⌈/⌈/QUEUE
