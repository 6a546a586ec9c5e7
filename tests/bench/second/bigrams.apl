⍝ Pairs of neighbouring words in a text of N characters: the words, the distinct pairs, the greatest count, and the pairs seen once.
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
N←⊃⎕NUM ⎕ARG
TEXT←'eeettaoins   '[1+13|HASH ⍳N]
WORDS←(TEXT≠' ')⊆TEXT
PAIRS←(¯1↓{1}WORDS),' ',1↓{1}WORDS
COUNTS←⍴={1}PAIRS
(≢WORDS),(≢COUNTS),(⌈/COUNTS),+/COUNTS=1
