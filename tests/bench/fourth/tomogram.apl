⍝ Projects an N by N slice from 60 angles, sharpens each projection, and projects it back.
N←⊃⎕NUM ⎕ARG
HASH←{
  X←4294967296|⍵×2654435761
  X←4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X
  X ⎕XOR ¯13 ⎕SHIFT X
}
⎕IO←0
AXIS←(⍳N)-⌊N÷2
SLICE←((N⍴N)⍴20|HASH ⍳N×N)+100×(N×N)>9×(AXIS*2)∘.+AXIS*2
BACK←(N⍴N)⍴0
PEAK←0
:For A :In ⍳60
  (SIN COS)←⌊0.5+1024×1 2○○A÷60
  BIN←⌊((1024×N)+(SIN×AXIS)∘.+COS×AXIS)÷1024
  SHADOW←(2×N)⍴0
  SHADOW[∪,BIN]←(,BIN){+/⍵}⌸,SLICE
  PEAK⌈←⌈/SHADOW
  SHARP←(3×SHADOW)-(1⌽SHADOW)+¯1⌽SHADOW
  BACK+←SHARP[BIN]
:EndFor
PEAK,(+/,BACK),(⌈/,BACK),+/,BACK>3000×N
