⍝ Quantile normalization of N genes in 24 samples: the total shift, the greatest range of a gene, and a checksum.
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
N←⊃⎕NUM ⎕ARG
X←(1000+100×⍳24)|⍤1⊢(N⍴24)⍴HASH ⍳N×24
SAMPLES←⍉X
ORDER←⍋SAMPLES
REF←⌊(+⌿ORDER⊇SAMPLES)÷24
Y←⍉REF[⍋ORDER]
(+/,|Y-X),(⌈/(⌈/Y)-⌊/Y),+/Y+.×⍳24
