#!/usr/bin/env carrier
⍝ How often each word of a text occurs: the commonest first, and ties in alphabetical order.
⍝ A word is a run of the letters A to Z, in either case.
⍝ Usage: word_frequency [FILE]; without a file it reads standard input.

TEXT←⎕C ⎕READ (⎕ARG,{1}'-')[1]
WORDS←((TEXT≥'a')∧TEXT≤'z')⊆TEXT     ⍝ a row for each word
PLACES←={1}WORDS                     ⍝ for each distinct word, where it occurs
DISTINCT←WORDS[⊃PLACES] ⋄ COUNTS←⍴PLACES
ORDER←⍋{1}DISTINCT
ORDER←ORDER[⍒COUNTS[ORDER]]          ⍝ grades are stable, so ties stay in that order
(⍕⍪COUNTS[ORDER]),' ',DISTINCT[ORDER]
