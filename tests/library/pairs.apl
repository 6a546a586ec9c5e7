⍝ Functions of two lists. The first ones pair the lists' items place by place, and the last ones do not.
CENTRED←{⍵-⌊/⍵}
TIMES←{⍺×⍵}
∇R:0:0←W:1:0 WEIGH V:1:0
R←+/W×V
∇
∇R:0:0←W:1:0 INNER V:1:0
R←W+.×V
∇
∇R:0:0←W:1:0 CALLED V:1:0
R←+/W TIMES V
∇
∇R:0:0←W:1:0 EACH V:1:0
R←+/W TIMES¨V
∇
∇R:0:0←W:1:0 STRANDED V:1:0
R←+/×⌿W V
∇
∇R:0:0←W:1:0 LOOPED V:1:0;I
R←0
:For I :In ⍳≢W ⋄ R←R+W[I]×V[I] ⋄ :EndFor
∇
∇R:1:0←K:1:0 KEEP V:1:0;M
M←K>1 ⋄ R←M/V
∇
∇R:1:0←K:1:0 ORDER V:1:0
R←V[⍒K]
∇
∇R:0:0←K:1:0 BEST V:1:0
R←⊃V[K⍳⌈/K]
∇
∇R:1:0←K:1:0 TOTALS V:1:0
R←K{+/⍵}⌸V
∇

∇R:1:0←A:1:0 BOTH B:1:0
R←(CENTRED A),CENTRED B
∇
∇R:1:0←A:1:0 OTHERS B:1:0
R←(~B∊A)/B
∇
∇R:1:0←A:1:0 OVER B:1:0
R←(B>⌊/A)/B
∇
∇R:1:0←A:1:0 AT B:1:0
R←B[A]
∇
∇R:0:0←A:1:0 CROSS B:1:0
R←+/,A∘.×B
∇
