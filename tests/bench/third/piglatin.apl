⍝ Translates N lines into Pig Latin, word by word, and gives the length and a checksum of the result.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
LEN←20+50|HASH ⍳N
LINES←LEN⍴'aeioubcdfghlmnprstvwaetns       '[32|HASH N+⍳+/LEN]
PIG←{
  K←+/∧\~⍵∊'aeiou'
  K=0:⍵,'way'
  (K⌽⍵),'ay'
}
WORDS←(LINES≠' ')⊆LINES
OUT←1↓,/' ',PIG⍤1⊢WORDS
(+/⍴OUT),+/+/(⎕UCS OUT)×1+⍳⍴OUT
