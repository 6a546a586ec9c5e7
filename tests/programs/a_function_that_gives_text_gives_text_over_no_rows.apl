∇R:1:0←SHOUT V:1:0
R←V,'!'
∇
⎕TOJSON 2↑,SHOUT ⍬⍴'a'
