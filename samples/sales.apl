#!/usr/bin/env carrier
⍝ Groups a CSV file of orders by region, and writes CSV: the orders, the revenue and the best
⍝ product of each, the richest region first. Columns are found by their titles.
⍝ Usage: sales [FILE]; without a file it reads standard input.

(REGION PRODUCT UNITS PRICE)←'region:text' 'product:text' 'units:number' 'price:number' ⎕TABLE ⎕READ (⎕ARG,{1}'-')[1]
REVENUE←UNITS×PRICE
→(0=≢REVENUE)/0

GROUPS←={1}REGION                          ⍝ for each region, its records
GROUPS←GROUPS[⍒+/REVENUE[GROUPS]]

⍝ The product that brought the most in some records. It is written for one group.
∇R:1:0←BEST GROUP:1:0;SAME
SAME←GROUP[={1}PRODUCT[GROUP]]
R←PRODUCT[⊃SAME[⊃⍒+/REVENUE[SAME]]]
∇

COLUMNS←REGION[⊃GROUPS] (⍕⍪⍴GROUPS) (2⍕⍪+/REVENUE[GROUPS]) (BEST GROUPS)
⎕TOCSV 'region' 'orders' 'revenue' 'best product',{2}⍉{1}COLUMNS
