⍝ Drops the tracking parameters of N query strings, sorts the rest, and counts the distinct cache keys.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
KEYS←'id' 'page' 'sort' 'lang' 'utm_source' 'utm_medium' 'colour' 'size'
COUNT←1+5|HASH ⍳N
H←COUNT⍴HASH N+⍳+/COUNT
QUERIES←1↓,/'&',KEYS[8|H],'=',⎕TONUM 12|⌊H÷8

PARTS←'&' ⎕SPLIT QUERIES
KEPT←(~(4↑PARTS)={1}'utm_')/{1}PARTS
CLEAN←1↓,/'&',(⍋{1}KEPT)⊇{1}KEPT
(≢∪{1}CLEAN),(+/0=⍴CLEAN),+/,(⎕UCS CLEAN)×1+⍳⍴CLEAN
