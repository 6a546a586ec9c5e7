⍝ Spells N words in Morse code: the time to send them, the longest, and those whose signs are a palindrome.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
CODE←' ' ⎕SPLIT '.- -... -.-. -.. . ..-. --. .... .. .--- -.- .-.. -- -. --- .--. --.- .-. ... - ..- ...- .-- -..- -.-- --..'
LEN←2+9|HASH ⍳N
WORDS←LEN⍴⎕A[26|HASH N+⍳+/LEN]
SIGNS←,/CODE[⎕A⍳WORDS]
TIME←(+/2+2×SIGNS='-')+(2×⍴WORDS)-3
(+/TIME),(⌈/TIME),+/SIGNS={1}⌽SIGNS
