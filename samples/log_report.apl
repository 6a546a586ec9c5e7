#!/usr/bin/env carrier
⍝ A report on a web server's log in the common format: the requests for each status, the busiest
⍝ paths, and the paths that failed. Lines of any other form are passed over.
⍝ Usage: log_report [FILE]; without a file it reads standard input.

∇TITLE SECTION ROWS
:If 0<≢ROWS ⋄ TITLE ⋄ '  ',ROWS ⋄ :EndIf
∇

FIELDS←'"\S+ ([^ ?]+)[^"]*" (\d{3}) (\S+)' ⎕GROUPS ⎕LINES (⎕ARG,{1}'-')[1]
FIELDS←(0<⍴{1}FIELDS)⌿FIELDS          ⍝ the lines that match
PATH←FIELDS[;1] ⋄ STATUS←⎕NUM FIELDS[;2]
BYTES←0 ⎕NUM FIELDS[;3]               ⍝ a dash is 0

GROUPS←=STATUS                        ⍝ for each status, its requests
GROUPS←GROUPS[⍋STATUS[⊃GROUPS]]
'status requests' SECTION 4 0 9 0⍕STATUS[⊃GROUPS]⍪⍴GROUPS

GROUPS←={1}PATH
GROUPS←(3⌊≢GROUPS)↑{1}GROUPS[⍒⍴GROUPS]
'requests   bytes path' SECTION (6 0 8 0⍕(⍴GROUPS)⍪+/BYTES[GROUPS]),' ',PATH[⊃GROUPS]

'failed on the server' SECTION ∪{1}(STATUS≥500)⌿PATH
