#!/usr/bin/env carrier
⍝ A report on a web server's log in the common format: the requests for each status, the busiest
⍝ paths, and the paths that failed. Lines of any other form are passed over.
⍝ Usage: log_report [FILE]; without a file it reads standard input.

FIELDS←'"\S+ ([^ ?]+)[^"]*" (\d{3}) (\S+)' ⎕GROUPS ⎕LINES (⎕ARG,{1}'-')[1]
FIELDS←(0<⍴{1}FIELDS)⌿FIELDS          ⍝ the lines that match
LOG←⍉(path:FIELDS[;1] ⋄ status:⎕NUM FIELDS[;2] ⋄ bytes:0 ⎕NUM FIELDS[;3])    ⍝ a dash is 0 bytes

G←LOG[=LOG.status]                    ⍝ for each status, its requests
STATUSES←⍉(status:(⊃G).status ⋄ requests:⍴G)
G←LOG[={1}LOG.path]
PATHS←⍉(path:(⊃G).path ⋄ requests:⍴G ⋄ bytes:+/G.bytes ⋄ failures:+/G.status≥500)
→(0=≢PATHS)/0

STATUSES[⍋STATUSES.status]
''
(3⌊≢PATHS)↑PATHS[⍒PATHS.requests]
FAILED←(PATHS.failures>0)/PATHS
:If 0<≢FAILED ⋄ '' ⋄ ⍉(path:FAILED.path ⋄ failures:FAILED.failures) ⋄ :EndIf
