⍝ Cracks N lines under Caesar ciphers by letter frequencies: the keys found, the sum of the guesses, and the Es in the deciphered text.
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
N←⊃⎕NUM ⎕ARG
⎕IO←0
FREQ←82 15 28 43 127 22 20 61 70 2 8 40 24 67 75 19 1 60 63 91 28 10 24 2 20 1
LEN←10+50|HASH ⍳N
POOL←FREQ/⍳26
KEY←26|HASH N+⍳N
LINES←⎕A[26|KEY+⍤0⊢LEN⍴POOL[(≢POOL)|HASH (2×N)+⍳+/LEN]]
CRACK←{⊃⍒+/FREQ[26|(-⍳26)∘.+⎕A⍳⍵]}
GUESS←CRACK¨LINES
PLAIN←⎕A[26|(⎕A⍳LINES)-⍤0⊢GUESS]
(+/GUESS=KEY),(+/GUESS),+/,PLAIN='E'
