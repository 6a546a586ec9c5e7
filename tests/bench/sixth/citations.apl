⍝ Rewrites the authors of N papers as surnames with initials, with "et al" after the third.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
NAMES←'Ada' 'Bernard' 'Chen' 'Dolores' 'Emeka' 'Fischer' 'Gupta' 'Haddad' 'Ivanova' 'Jo' 'Kowalski' 'Li' 'Moreau'
AUTHORS←1+5|HASH ⍳N
WORDS←2+2|HASH N+⍳+/AUTHORS
PEOPLE←1↓,/' ',NAMES[WORDS⍴13|HASH (6×N)+⍳+/WORDS]
PAPERS←1↓,/';',AUTHORS⍴{1}PEOPLE

ALL←';' ⎕SPLIT PAPERS
COUNT←⍴{1}ALL
PARTS←' ' ⎕SPLIT (3⌊COUNT)↑{1}ALL
SHORT←(⊃{1}⌽{1}PARTS),' ',¯1↓⊃PARTS
CITED←(2↓,/', ',SHORT),(7×COUNT>3)↑', et al'
(+/⍴CITED),(⌈/⍴CITED),+/,(⎕UCS CITED)×1+⍳⍴CITED
