⍝ Reads the ingredient lists of N food labels, and puts each allergen in capitals and into a summary of bits.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
FOODS←'water' 'sugar' 'salt' 'wheat flour' 'milk' 'butter' 'egg' 'soy lecithin' 'hazelnuts' 'rice' 'cocoa' 'yeast' 'barley malt' 'sesame' 'palm oil' 'whey powder' 'tomato' 'almonds' 'vinegar' 'maize starch'
RISKY←'wheat flour' 'barley malt' 'milk' 'butter' 'whey powder' 'egg' 'soy lecithin' 'hazelnuts' 'almonds' 'sesame'
BIT←1 1 2 2 2 4 8 16 16 32 0
COUNT←2+9|HASH ⍳N
LABEL←2↓,/', ',FOODS[20|HASH N+COUNT⍴⍳+/COUNT]
PARTS←', ' ⎕SPLIT LABEL
KIND←BIT[RISKY⍳{1}PARTS]
SUMMARY←⎕OR/KIND
MARKED←2↓,/', ',(¯1+2×KIND>0)⎕C PARTS
(+/SUMMARY=0),(+/SUMMARY),(+/⎕POPCOUNT SUMMARY),(+/0<⊃KIND),+/+/(⎕UCS MARKED)×1+⍳⍴MARKED
