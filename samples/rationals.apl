#!/usr/bin/env carrier
⍝ Exact fractions. A fraction is a row of two numbers, so a function for one pair of them also
⍝ works on lists and tables of them, and under reduce, scan and outer product.

∇R:1:0←LOWEST F:1:0
R←⌊F÷(×F[2])×∨/F
∇
∇R:1:0←A:1:0 PLUS B:1:0
R←LOWEST (+/A×⌽B),A[2]×B[2]
∇
∇R:1:0←A:1:0 TIMES B:1:0
R←LOWEST A×B
∇
∇R:1:0←SHOW F:1:0
R←(⍕F[1]),(F[2]≠1)/'/',⍕F[2]
∇
LIST←{1↓,/' ',SHOW ⍵}

UNITS←1⍪⍳8                            ⍝ 1/1, 1/2 and so on
'harmonic numbers: ',LIST PLUS\UNITS
'1/2 + ¯5/6 = ',SHOW 1 2 PLUS ¯5 6
'products of halves, thirds and quarters:'
LIST UNITS[2 3 4]∘.TIMES (2 1)(3 2)(2 3)

⍝ A continued fraction is a reduction from the right. These are the first terms of π.
∇R:1:0←A:1:0 OVER B:1:0
R←A PLUS ⌽B
∇
'towards π: ',LIST OVER\3 7 15 1⍪1
