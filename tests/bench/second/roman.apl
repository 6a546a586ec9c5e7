⍝ Writes N numbers as Roman numerals and reads them back: the letters used, the sum read, and the numerals that are palindromes.
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
N←⊃⎕NUM ⎕ARG
V←1+3999|HASH ⍳N
ONES←'' "I" 'II' 'III' 'IV' "V" 'VI' 'VII' 'VIII' 'IX'
TENS←'XLC'['IVX'⍳ONES]
HUNDREDS←'CDM'['IVX'⍳ONES]
THOUSANDS←'' "M" 'MM' 'MMM'
D←1+10 10 10 10⊤V
R←THOUSANDS[D[;1]],HUNDREDS[D[;2]],TENS[D[;3]],ONES[D[;4]]
X←1 5 10 50 100 500 1000['IVXLCDM'⍳R]
BACK←+/X×1-2×X<1↓X,0
(+/⍴R),(+/BACK),+/∧/R=⌽R
