⍝ Reduces N logged SQL queries to their shapes, without literals or case, and totals the time of each shape.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
VERBS←'SELECT * FROM ' 'select id from ' 'DELETE FROM ' 'Select Id From '
TABLES←'orders' 'users' 'Items' 'items' 'payments' 'sessions' 'stock'
TESTS←' WHERE id = ' ' AND price > ' ' and  qty < ' ' OR shop = '
NAMES←'''Ada''' '''north 12''' '''x''' '''Oslo East'''
QUERY←{
  H←HASH(8×⍵)+1+⍳1+4|HASH 8×⍵
  K←HASH 7+8×⍵
  VERBS[4|K],TABLES[7|K],,{0=3|⍵:TESTS[4|⍵],NAMES[4|⌊⍵÷4] ⋄ TESTS[4|⍵],⍕⌊⍵÷1000}¨H
}
LOG←QUERY¨⍳N
TIME←500|HASH 6+8×⍳N
SHAPE←⎕C ' +' " " ⎕REPLACE '''[^'']*''|[0-9]+' "?" ⎕REPLACE LOG
G←={1}SHAPE
TOTAL←+/TIME[G]
WORST←⊃⍒TOTAL
(+/⍴LOG),(+/⍴SHAPE),(≢G),TOTAL[WORST],+/⎕UCS SHAPE[⊃G[WORST]]
