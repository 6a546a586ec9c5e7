⍝ Functions on one event's measurements, for over_parquet.py to run on all the events in a folder.

THRESHOLD←20

⍝ The sum of the values above the threshold.
∇R:0:0←CUT_SUM PT:1:0
R←+/(PT>THRESHOLD)/PT
∇

⍝ The three largest values, or as many as there are.
∇R:1:0←LEADING PT:1:0
R←(3⌊⍴PT)↑PT[⍒PT]
∇

⍝ A record for one event, and so a table for a file. An event with no values has no greatest.
∇R:0:0←SUMMARY PT:1:0
R←(count:≢PT ⋄ cut_sum:CUT_SUM PT ⋄ greatest?:(1⌊⍴PT)↑LEADING PT)
∇
