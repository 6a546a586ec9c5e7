#!/usr/bin/env carrier
⍝ One line of APL, written for a vector, runs on rows of any length and on lists of words.

∇R:1:N←DISTINCT V:1:N
R←((V⍳V)=⍳⍴V)/V
∇

WORDS←6 5 6 11⍴'bananacocoabananamississippi'
DISTINCT WORDS       ⍝ the letters of each word
DISTINCT{1}WORDS     ⍝ the words of the list
