⍝ The deepest nesting of parentheses in a text.
TEXT←⎕READ ⎕ARG[1],'/text.txt'
DEPTH←+\'('∘=-')'∘=
∇R←KERNEL
R←⌈/DEPTH TEXT
∇
