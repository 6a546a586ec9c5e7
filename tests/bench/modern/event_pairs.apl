⍝ Per event, how many ordered pairs of values lie within 1 of each other.
PT←⎕NUMS ⎕LINES ⎕ARG[1],'/events.txt'
∇R←KERNEL
R←{+/+/1>|⍵∘.-⍵}⍤1⊢PT
∇
