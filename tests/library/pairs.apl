⍝ Functions of two lists. The first ones pair the lists' items place by place, and the next ones do not.
⍝ The last ones pair them in ways that the compiler does not follow.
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
∇R:1:0←M:2:0 APPLIED V:1:0
R←M+.×V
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
∇R:1:N←K:1:0 RANKED V:1:N
R←V[⍒K]
∇
∇R:2:0←K:1:0 COLUMNS M:2:0
R←M[;⍒K]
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
∇R:0:0←A:1:0 REUSED B:1:0
A←⌊/A ⋄ R←+/A×B
∇
∇R:0:0←A:1:0 MEANS B:1:0
R←((+/B)÷≢B)-(A+.×A)÷≢A
∇
∇R:0:0←A:1:0 LEAST B:1:0
R←(⊃A[⍋A])+⊃B[⍋B]
∇
∇R:1:0←A:1:0 BELOW B:1:0
R←+/B∘.>A
∇
∇R:0:0←A:1:0 POOLED B:1:0
R←0
:If 0<≢A ⋄ R←+/CENTRED¨A,B ⋄ :EndIf
R←R+⌈/A∪B
∇

∇R:0:0←W:1:0 PADDED V:1:0
R←+/(W,0)×V,0
∇
∇R:0:0←W:1:0 RESHAPED V:1:0
R←+/×⌿(2⍴≢W)⍴W,V
∇
∇R:0:0←W:1:0 HALVES V:1:0;X
X←W,V ⋄ R←+/((≢W)↑X)×(≢W)↓X
∇
∇R:0:0←W:1:0 REVERSED V:1:0
R←+/(⌽W)×⌽V
∇
∇R:0:0←W:1:0 COPIED V:1:0;X
X←(≢W)⍴0 ⋄ X[⍳≢W]←W ⋄ R←+/X×V
∇
∇R:0:0←W:1:0 STEERED V:1:0;I;X
R←I←0
:For X :In W
I←I+1
:If X=3 ⋄ R←R+3×V[I+0] ⋄ :EndIf
:EndFor
∇
∇R:0:0←W:1:0 PLACED V:1:0
R←3×V[+/(W=3)×⍳≢W]
∇
∇R:1:0←K:1:0 MIRRORED V:1:0
R←(⌽V)[⍋K]
∇
KEPT←⍬
∇KEEPING X
KEPT←X
∇
∇R:0:0←W:1:0 ASIDE V:1:0
KEEPING W ⋄ R←+/KEPT×V
∇
∇R:0:0←W:1:0 RECURSIVE V:1:0
R←W{0=≢⍺:0 ⋄ ((⊃⍺)×⊃⍵)+(1↓⍺)∇ 1↓⍵}V
∇
