⍝ Permutations: their cycles, which are ragged by nature, and their places in lexicographic order.
⎕IO←0

ORBIT←{NEXT←⍺[⊃⌽⍵] ⋄ NEXT=⊃⍵:⍵ ⋄ ⍺ ∇ ⍵,NEXT}
⍝ Each cycle once: the orbit that starts at its largest member.
CYCLES←{P←⍵ ⋄ ALL←{P ORBIT ,⍵}¨⍳≢P ⋄ ((⊃ALL)=⌈/ALL)⌿ALL}
FROM_CYCLES←{(⍋,⍵)⊇,1⌽⍵}

⍝ The anagram index has a digit for each item: how many later items are smaller.
INDEX←{(⌽1+⍳≢⍵)⊥+/(⍵∘.>⍵)∧∘.<⍨⍳≢⍵}
ANAGRAM←{0=≢⍵:⍵ ⋄ SIZE←!¯1+≢⍵ ⋄ HEAD←⍵[⌊⍺÷SIZE] ⋄ HEAD,(SIZE|⍺)∇⍵~HEAD}

P←4 5 2 1 0 3
CYCLES P
P≡FROM_CYCLES CYCLES P
INDEX P
(INDEX P) ANAGRAM ⍳6
ALL←(⍳6) ANAGRAM⍤0 1⊢⍳3
ALL⊇'cat'
INDEX¨ALL
