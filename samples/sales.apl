#!/usr/bin/env carrier
⍝ Groups a file of orders by region, and writes CSV: the orders, the revenue and the best product
⍝ of each, the richest region first. The file is CSV, JSON or Parquet, and only totals are kept.
⍝ Usage: sales [FILE]; without a file it reads standard input.

:Import 'std' :As S
T←'region:text' 'product:text' 'units:number' 'price:number' ⎕LOAD (⎕ARG,{1}'-')[1]

G←T[=⍉(region:T.region ⋄ product:T.product)]      ⍝ a row of orders for each product in each region
SOLD←⍉(region:(⊃G).region ⋄ product:(⊃G).product ⋄ orders:⍴G ⋄ revenue:+/G.units×G.price)
→(0=≢SOLD)/0

SUMMARY←{(
  region:⍺
  orders:+/⍵.orders
  revenue:2 S.ROUND +/⍵.revenue
  'best product':⍵.product[⊃⍒⍵.revenue]
)}
REGIONS←SOLD.region SUMMARY⌸SOLD
⎕TOCSV REGIONS[⍒REGIONS.revenue]
