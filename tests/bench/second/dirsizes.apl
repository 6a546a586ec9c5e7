⍝ Totals the sizes of N files by the folder in their paths: the folders, the greatest total, the folders above 100000, and the sum of their depths.
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
N←⊃⎕NUM ⎕ARG
LEN←4+14|HASH ⍳N
PATHS←'/',LEN⍴'abcde/'[1+6|HASH N+⍳+/LEN]
SIZE←50000|HASH (20×N)+⍳N
DIRS←(⌽∨\⌽PATHS='/')/PATHS
G←={1}DIRS
TOTAL←+/SIZE[G]
DEPTH←+/DIRS[⊃G]='/'
(≢G),(⌈/TOTAL),(+/TOTAL>100000),+/DEPTH
