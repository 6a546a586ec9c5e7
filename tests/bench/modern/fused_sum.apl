⍝ One pass over four long vectors.
PT←⎕NUMS ⎕LINES ⎕ARG[1],'/events.txt'
A←,PT ⋄ B←⌽A ⋄ C←1⌽A ⋄ D←2⌽B
∇R←KERNEL
R←⌊1024÷⍨+/(A×B)+C×D
∇
