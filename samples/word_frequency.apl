#!/usr/bin/env carrier
⍝ How often each word of a text occurs: the commonest first, and ties in alphabetical order.
⍝ A word is a run of the letters A to Z, in either case.
⍝ Usage: word_frequency [FILE]; without a file it reads standard input.

∇R:1:0←DIGITS N:0:0
R←'0123456789'[1+((1+⌊10⍟N)⍴10)⊤N]
∇

CODES←⎕UCS ⎕READ (⎕ARG,{1}'-')[1]
TEXT←⎕UCS CODES+32×(CODES≥65)∧CODES≤90     ⍝ in lower case
LETTER←(TEXT≥'a')∧TEXT≤'z'
STARTS←(LETTER>¯1↓0,LETTER)/⍳⍴TEXT
ENDS←(LETTER>1↓LETTER,0)/⍳⍴TEXT
WORDS←(1+ENDS-STARTS)⍴LETTER/TEXT          ⍝ a row for each word

FIRST←WORDS⍳{1}WORDS                       ⍝ where each word first occurs
FIRST←FIRST[⍋FIRST]                        ⍝ now equal words form runs
LAST←(FIRST≠1↓FIRST,0)/⍳⍴FIRST
COUNTS←LAST-¯1↓0,LAST
DISTINCT←WORDS[FIRST[LAST]]

ORDER←⍋{1}DISTINCT
ORDER←ORDER[⍒COUNTS[ORDER]]                ⍝ a grade is stable
(DIGITS COUNTS[ORDER]),' ',DISTINCT[ORDER]
