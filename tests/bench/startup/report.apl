⍝ Fifty lines of ordinary APL, for timing the compiler: a report on a short text.
∇R:2:N←D:0:N SPLIT S:1:N;ENDS
ENDS←(D=S,D)/⍳1+⍴S
R←(¯1+ENDS-0,¯1↓ENDS)⍴(S≠D)/S
∇
∇R:1:N←SORT V:1:N
R←V[⍋V]
∇
∇R:1:N←DISTINCT V:1:N
R←((V⍳V)=⍳⍴V)/V
∇
∇R:0:0←MEAN V:1:0
R←(+/V)÷1⌈⍴V
∇
∇R:0:0←A:0:0 GCD B:0:0;REST
AGAIN:→(B=0)/DONE
REST←B|A
A←B ⋄ B←REST
→AGAIN
DONE:R←A
∇
∇R←STEPS N
R←0
NEXT:→(N=1)/0
R←R+1
→(2|N)/ODD
N←⌊N÷2 ⋄ →NEXT
ODD:N←1+3×N ⋄ →NEXT
∇
TEXT←'the quick brown fox jumps over the lazy dog and the quick cat'
WORDS←' ' SPLIT TEXT
LENGTHS←⍴WORDS
⍴LENGTHS
MEAN LENGTHS
⌈/LENGTHS
NAMES←SORT{1}DISTINCT{1}WORDS
COUNTS←+/NAMES∘.={1}WORDS
NAMES
COUNTS
VOWELS←+/WORDS∊'aeiou'
VOWELS
+/VOWELS
GCD/LENGTHS×6
STEPS 27
PRIMES←(2=+/0=(⍳⍳50)∘.1 2 1|⍳50)/⍳50
PRIMES
+\PRIMES
SQUARES←PRIMES×PRIMES
+/SQUARES
⌽TEXT
