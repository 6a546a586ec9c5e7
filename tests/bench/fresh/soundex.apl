⍝ Gives each of N names a Soundex code, in which h and w count as vowels, and counts those that sound alike.
N←⊃⎕NUM ⎕ARG
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
LEN←3+8|HASH 5×⍳N
NAMES←LEN⍴⎕A[1+26|HASH ⍳+/LEN]
D←'01230120022455012623010202'[⎕A⍳NAMES]
KEEP←(D≠'0')∧0,2≠/D
CODE←4↑(1↑NAMES),(KEEP/D),'000'
SIZES←⍴={1}CODE
(≢SIZES),(⌈/SIZES),+/SIZES×SIZES
