⍝ Per event, the sum of the values above a threshold.
PT←⎕NUMS ⎕LINES ⎕ARG[1],'/events.txt'
∇R←KERNEL
R←{+/(⍵>20)/⍵}¨PT
∇
