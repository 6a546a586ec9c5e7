#!/usr/bin/env carrier
⍝ A key-word-in-context index: each line once for each of its words, turned so that the word comes
⍝ first, with | where the line ended. Entries are in the order of that word, then of the text.
⍝ Usage: kwic [FILE]; without a file it reads standard input.

TEXT←'\S+' ⎕FIND ⎕LINES (⎕ARG,{1}'-')[1]     ⍝ lines × words × characters
COUNTS←⍴{1}TEXT                  ⍝ how many words each line has
ORDER←⍋{1},{1}TEXT               ⍝ all the words, graded
LINES←(COUNTS/⍳⍴COUNTS)[ORDER]   ⍝ for each entry: its line,
TURNS←(,¯1+⍳COUNTS)[ORDER]       ⍝ and how far that is turned
¯1↓⍪{2}(TURNS⌽{1}TEXT[LINES],{1}'|'),' '
