⍝ Rolls up a cube of units sold, by N shops, 120 products and 52 weeks, along each of its axes.
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
U←((N⍴120)⍴52)⍴40|HASH ⍳N×120×52
PRICE←1+90|HASH 7×⍳120
R←U×⍤2⊢PRICE∘.×52⍴1
SHOP←+/+/R
WEEK←+⌿+⌿R
PEAK←⌈⌿U
YEAR←+/U
HALFWAY←1++/(2×+\U)<⍤0⊢YEAR
RISES←+/,2</U
(⌈/SHOP),(+/WEEK×⍳52),(+/,PEAK),(+/,HALFWAY),RISES
