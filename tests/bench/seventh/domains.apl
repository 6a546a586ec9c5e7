⍝ Groups N host names by the domain that was registered, allowing for suffixes of two labels, and counts the hosts of each.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
SUBS←'' 'www.' 'mail.' 'api.eu.' 'cdn.static.' 'shop.' 'dev.api.us.'
ENDS←'com' 'org' 'net' 'co.uk' 'org.uk' 'com.au' 'de' 'co.jp'
DOUBLE←'co.uk' 'org.uk' 'com.au' 'co.jp'
SITE←(1+5000|HASH 3×⍳N)|HASH 1+3×⍳N
NAME←(4+6|SITE)↑'abcdefghijklmnopqrstuvwxyz'[26|HASH(9×SITE)∘.+⍳9]
K←HASH 2+3×⍳N
HOST←SUBS[7|K],NAME,'.',ENDS[8|K]
LABELS←'.' ⎕SPLIT HOST
JOIN←{1↓,/'.',⍵}
KEEP←2+(JOIN ¯2↑{1}LABELS)∊{1}DOUBLE
DOMAIN←JOIN(-KEEP)↑{1}LABELS
G←={1}DOMAIN
HOSTS←⍴{1}∪{1}HOST[G]
(+/⍴DOMAIN),(≢G),(⌈/⍴G),(+/HOSTS),(+/HOSTS=7),+/HOSTS×⍴G
