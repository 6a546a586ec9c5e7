⍝ Two comparisons, in named steps.
TEXT←⎕READ ⎕ARG[1],'/text.txt'
∇R←KERNEL;OPENS;CLOSES;DEPTH
OPENS←TEXT='('
CLOSES←')'=TEXT
DEPTH←+\OPENS-CLOSES
R←⌈/DEPTH
∇
