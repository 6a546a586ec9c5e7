⍝ Stems N words by a list of suffix rules, each of which applies only if a vowel is left before the suffix.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
ENDINGS←"" "" "s" "ing" "ed" "ies" "ational" "fulness" "izations" "ly" "ement" "ingly"
LETTERS←'etaoinshrdlcumpb'
SIZE←2+6|HASH ⍳N
WORDS←(SIZE⍴LETTERS[16|HASH (2×N)+⍳+/SIZE]),ENDINGS[12|HASH N+⍳N]
SUFFIXES←"ies" "s" "ly" "ing" "ed" "ational" "ization" "fulnes" "ement" "ful"
REPLACEMENTS←"y" "" "" "" "" "ate" "ize" "ful" "" ""
APPLIED←0
:For RULE :In ⍳≢SUFFIXES
  SUFFIX←SUFFIXES[RULE]
  HITS←⍸((-≢SUFFIX)↑WORDS)={1}SUFFIX
  STEMS←(-≢SUFFIX)↓WORDS[HITS]
  SOUND←∨/STEMS∊'aeiou'
  WORDS[SOUND/HITS]←(SOUND⌿STEMS),REPLACEMENTS[RULE]
  APPLIED+←+/SOUND
:EndFor
APPLIED,(+/⍴WORDS),+/⎕UCS,WORDS
