⍝ Narrows an N by N image by removing its 16 vertical seams of least energy, one by one.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
IMG←(N⍴N)⍴256|HASH ⍳N×N
BIG←1000000000 ⋄ COST←0
:For K :In ⍳16
  W←N-K
  E←(|IMG-1⌽IMG)+|IMG-1⊖IMG
  :For R :In 1↓⍳N
    P←E[R-1]
    E[R]←E[R]+P⌊(1↓P,BIG)⌊¯1↓BIG,P
  :EndFor
  SEAM←N⍴⊃⍋E[N-1]
  COST+←⌊/E[N-1]
  :For R :In ⌽⍳N-1
    C←0⌈(W-1)⌊SEAM[R+1]+¯1 0 1
    SEAM[R]←C[⊃⍋E[R;C]]
  :EndFor
  IMG←(SEAM∘.≠⍳W)/IMG
:EndFor
COST,+/,IMG
