⍝ The best one-threshold classifier on each of 20 features of N samples, by sorting and running counts.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
X←(N⍴20)⍴100000|HASH ⍳N×20
Y←(X[;3]+X[;7]+50000|HASH 100000000+⍳N)>125000
ORDER←⍋⍉X
LEFT←+\Y[ORDER]
ERR←(2×LEFT)+⍤1⊢(N-+/Y)-1+⍳N
ERR←ERR⌊N-ERR
BEST←⌊/ERR
CUT←(⊃⍋ERR)⌷ORDER
(⊃⍋BEST),(⌊/BEST),(+/BEST),+/CUT
