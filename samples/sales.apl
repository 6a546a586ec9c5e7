#!/usr/bin/env carrier
⍝ Groups a CSV file of orders by region, and writes CSV: the orders, the revenue and the best
⍝ product of each, the richest region first. Columns are found by their titles.
⍝ Usage: sales [FILE]; without a file it reads standard input.

TRIM←{((∨\⍵≠' ')∧⌽∨\⌽⍵≠' ')/⍵}
TABLE←TRIM ⎕CSV ⎕READ (⎕ARG,{1}'-')[1]     ⍝ records of fields of characters: rank 3
TABLE←(0<+/⍴TABLE)⌿TABLE                   ⍝ without blank records
→(0=≢TABLE)/0
HEAD←1⌈⊃⍸∨/(⎕C TABLE)={1}'region'          ⍝ a caption may come before the titles
TITLES←⎕C TABLE[HEAD] ⋄ RECORDS←HEAD↓{2}TABLE

∇R←COLUMN TITLE
:If ~TITLE∊{1}TITLES ⋄ ⎕SIGNAL 'there is no column ',TITLE ⋄ :EndIf
R←RECORDS[;⊃TITLES⍳{1}TITLE]
∇

REGION←COLUMN 'region' ⋄ PRODUCT←COLUMN 'product'
REVENUE←(⎕NUM COLUMN 'units')×⎕NUM COLUMN 'price'

GROUPS←={1}REGION                          ⍝ for each region, its records
GROUPS←GROUPS[⍒+/REVENUE[GROUPS]]

⍝ The product that brought the most in some records. It is written for one group.
∇R:1:0←BEST GROUP:1:0;SAME
SAME←GROUP[={1}PRODUCT[GROUP]]
R←PRODUCT[⊃SAME[⊃⍒+/REVENUE[SAME]]]
∇

COLUMNS←REGION[⊃GROUPS] (⍕⍪⍴GROUPS) (2⍕⍪+/REVENUE[GROUPS]) (BEST GROUPS)
⎕TOCSV 'region' 'orders' 'revenue' 'best product',{2}⍉{1}COLUMNS
