⍝ Normalises N absolute file paths, resolving their empty, "." and ".." parts.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
∇R:1:0←NORMALISE PATH:1:0;PARTS;UP;DEPTH;KEEP
PARTS←('/' ⎕SPLIT PATH)~{1}"" "."
UP←PARTS={1}'..'
DEPTH←+\1-2×UP
KEEP←(~UP)∧DEPTH=⌽⌊\⌽DEPTH     ⍝ a name stays if the path never climbs out of it
R←'/',1↓,'/',KEEP⌿PARTS
∇
NAMES←"usr" "local" "share" "lib" "home" "projects" "src" "build" "a" "include" ".." ".." "." ""
COUNT←2+10|HASH ⍳N
PATHS←,⍤2⊢'/',NAMES[COUNT⍴14|HASH N+⍳+/COUNT]
CLEAN←NORMALISE PATHS
(+/⍴CLEAN),(+/CLEAN={1}PATHS),+/,(⎕UCS CLEAN)×1+⍳⍴CLEAN
