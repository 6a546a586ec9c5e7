⍝ The ten busiest paths.
PATH←(' ' ⎕SPLIT ⎕LINES ⎕ARG[1])[;7]
G←={1}PATH ⋄ G←G[⍋{1}PATH[⊃G]] ⋄ G←10↑{1}G[⍒⍴G]
(⍕⍪⍴G),' ',PATH[⊃G]
