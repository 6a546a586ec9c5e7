⍝ The median background of 15 video frames of N by N pixels: its sum, the moving pixels, and the frame with the most.
HASH←{X←⍵×2654435761 ⋄ ¯40 ⎕SHIFT 6364136223846793005 ⎕MUL X ⎕XOR ¯15 ⎕SHIFT X}
N←⊃⎕NUM ⎕ARG
VIDEO←((15⍴N)⍴N)⍴256|HASH ⍳15×N×N
SERIES←3 1 2⍉VIDEO
BACK←8⌷(⍋SERIES)⊇SERIES
MOVING←+/+/100<|VIDEO-⍤2⊢BACK
(+/,BACK),(+/MOVING),⊃⍒MOVING
