⍝ Named steps, and an inner product.
PT←⎕NUMS ⎕LINES ⎕ARG[1],'/events.txt'
A←,PT ⋄ B←⌽A ⋄ C←1⌽A ⋄ D←2⌽B
∇R←KERNEL;FIRST;SECOND
FIRST←B+.×A
SECOND←D×C
R←⌊(FIRST++/SECOND)÷1024
∇
