⍝ The steps from the top row of an N by N maze to each cell that can be reached, by breadth-first search.
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
OPEN←(N⍴N)⍴28≤100|HASH ⍳N×N
DIST←(N⍴N)⍴¯1
QC←⍸OPEN[1] ⋄ QR←(≢QC)⍴1
DIST[1;QC]←0
DR←¯1 1 0 0 ⋄ DC←0 0 ¯1 1
HEAD←1
:While HEAD≤≢QR
  R←QR[HEAD] ⋄ C←QC[HEAD] ⋄ HEAD+←1
  :For K :In ⍳4
    Y←R+DR[K] ⋄ X←C+DC[K]
    :If (Y≥1)∧(Y≤N)∧(X≥1)∧X≤N
    :AndIf OPEN[Y;X]∧DIST[Y;X]<0
      DIST[Y;X]←DIST[R;C]+1
      QR,←Y ⋄ QC,←X
    :EndIf
  :EndFor
:EndWhile
(≢QR),(⌈/,DIST),+/,0⌈DIST
