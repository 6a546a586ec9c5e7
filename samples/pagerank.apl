#!/usr/bin/env carrier
⍝ PageRank. Each line of the input names a page, and then the pages that it links to.
⍝ Usage: pagerank [FILE]; without a file it reads standard input.

:Import 'std' :As S
WORDS←'\S+' ⎕FIND ⎕LINES (⎕ARG,{1}'-')[1]
PAGES←∪{1},{1}WORDS ⋄ N←≢PAGES
→(N=0)/0
LINKS←PAGES⍳{1}WORDS                  ⍝ adjacency rows of page numbers
FROM←(0⌈¯1+⍴LINKS)/⊃LINKS ⋄ TO←,1↓LINKS

⍝ For each page, the places at which it occurs; a page that does not gets an empty row.
PLACES←{(1↓=(⍳N),⍵)-N}
OUT←⍴PLACES FROM
INTO←FROM[PLACES TO]                  ⍝ for each page, those that link to it

DAMPING←0.85
STEP←{
  SPREAD←(+/(OUT=0)/⍵)÷N              ⍝ a page without links shares with all
  ((1-DAMPING)÷N)+DAMPING×SPREAD++/(⍵÷1⌈OUT)[INTO]
}
RANK←STEP⍣{1E¯10>⌈/|⍺-⍵} N⍴÷N

T←(⍉(page:PAGES ⋄ rank:RANK))[⍒RANK]
T.rank←4 S.ROUND T.rank
T
