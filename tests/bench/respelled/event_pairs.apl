⍝ One event at a time, in named steps.
PT←⎕NUMS ⎕LINES ⎕ARG[1],'/events.txt'
∇R:0:0←PAIRS E:1:0;GAPS;NEAR
GAPS←|E∘.-E
NEAR←GAPS<1
R←+/,NEAR
∇
∇R←KERNEL
R←PAIRS PT
∇
