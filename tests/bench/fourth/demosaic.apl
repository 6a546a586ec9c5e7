⍝ Rebuilds three colour planes from a camera's Bayer mosaic of 2N by 2N pixels, wrapping at the edges.
N←⊃⎕NUM ⎕ARG
HASH←{
  X←4294967296|⍵×2654435761
  X←4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X
  X ⎕XOR ¯13 ⎕SHIFT X
}
⎕IO←0
S←2×N
RAW←(S⍴S)⍴256|HASH ⍳S×S
COLOUR←(2|⍳S)∘.+2|⍳S
MASK←(⍳3)∘.=COLOUR
BOX←{
  ROWS←⍵+(1⌽⍵)+¯1⌽⍵
  ROWS+(1⌽{1}ROWS)+¯1⌽{1}ROWS
}
KNOWN←MASK×⍤2⊢RAW
RGB←KNOWN+(~MASK)×⌊(BOX KNOWN)÷BOX MASK
LUMA←⌊((77×RGB[0])+(150×RGB[1])+29×RGB[2])÷256
(+/+/RGB),(+/,LUMA>160),+/,100<(⌈⌿RGB)-⌊⌿RGB
