#!/usr/bin/env carrier
⍝ The sets of anagrams in a list of words, the largest first.
⍝ Usage: anagrams [FILE]; without a file it reads standard input.

WORDS←∪{1},{1}'[\pL\pM]+' ⎕FIND ⎕C ⎕LINES (⎕ARG,{1}'-')[1]
SORTED←(⍋WORDS)⊇WORDS                 ⍝ the letters of each word, in order
SETS←={1}SORTED                       ⍝ words with the same letters fall together
SETS←(1<⍴SETS)⌿SETS
1↓,/' ',WORDS[SETS[⍒⍴SETS]]           ⍝ a line for each set
