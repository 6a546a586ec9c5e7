⍝ The three words of each chapter with the highest TF-IDF; then, by an inverted index, the verses with faith and hope.
LINES←⎕LINES ⎕ARG[1]
PLACE←(∧\LINES≠' ')/LINES ⋄ TEXT←⎕C (⍴PLACE)↓LINES
WORDS←'\w+' ⎕FIND TEXT
TERMS←∪{1},{1}WORDS ⋄ VERSES←TERMS⍳{1}WORDS
NAME←(∧\PLACE≠':')/PLACE ⋄ G←={1}NAME
CHAPTERS←,/VERSES[G]
DF←(≢TERMS)⍴0 ⋄ DF[,∪CHAPTERS]+←1 ⋄ IDF←⍟(≢G)÷DF
BEST←{T←∪⍵ ⋄ 3↑T[⍒((⍴=⍵)÷≢⍵)×IDF[T]]}
NAME[⊃G],,/' ',TERMS[BEST¨CHAPTERS]
INDEX←∪((⍴VERSES)/⍳≢VERSES)[=,VERSES]
FIND←{INDEX[⊃TERMS⍳{1}⍵]}
1↓,' ',PLACE[(FIND 'faith')∩FIND 'hope']
