⍝ Writes the page lists of N index entries as text, with runs of pages as ranges such as "3-5, 9".
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
SPAN←{
  1=≢⍵:⍕⍵
  (⍕⊃⍵),'-',⍕⊃⌽⍵
}
∇R:1:0←RANGES PAGES:1:0;RUNS
RUNS←(1,1≠¯2-/PAGES)⊂PAGES
R←2↓,', ',SPAN¨RUNS
∇
COUNT←1+20|HASH ⍳N
GAPS←COUNT⍴1⌈¯40+80|HASH N+⍳+/COUNT
LINES←RANGES +\GAPS
(+/⍴LINES),(⌈/⍴LINES),+/,(⎕UCS LINES)×⍳⍴LINES
