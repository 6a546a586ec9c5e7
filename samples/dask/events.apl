⍝ Functions on one event's measurements, for over_parquet.py to run on all the events in a folder.

⍝ The sum of the values above a threshold.
THRESHOLD←20
∇R:0:0←CUT_SUM PT:1:0
R←+/(PT>THRESHOLD)/PT
∇

⍝ The three largest values, or as many as there are.
∇R:1:0←LEADING PT:1:0
R←(3⌊⍴PT)↑PT[⍒PT]
∇
