#!/usr/bin/env carrier
⍝ How often each word of a text occurs: the commonest first, and ties in the order of the letters.
⍝ A word is a run of letters of any script, with their marks. Only the distinct ones are kept.
⍝ Usage: word_frequency [FILE]; without a file it reads standard input.

WORDS←,{1}'[\pL\pM]+' ⎕FIND ⎕C ⎕LINES (⎕ARG,{1}'-')[1]
PLACES←={1}WORDS                     ⍝ for each distinct word, where it occurs
PLACES←PLACES[⍋{1}WORDS[⊃PLACES]]
PLACES←PLACES[⍒⍴PLACES]              ⍝ grades are stable, so ties stay in that order
(⍕⍪⍴PLACES),' ',WORDS[⊃PLACES]
