⍝ Keys the green out of an N by N colour picture, lays it over a background, and measures the result.
⎕IO←0
N←⊃⎕NUM ⎕ARG
HASH←{X←4294967296|2654435761×⍵ ⋄ ¯8 ⎕SHIFT 4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X}
FRONT←((N⍴N)⍴3)⍴256|HASH ⍳3×N×N
BACK←((N⍴N)⍴3)⍴256|HASH (3×N×N)+⍳3×N×N
OTHER←FRONT[;;0]⌈FRONT[;;2]
ALPHA←255-0⌈255⌊4×FRONT[;;1]-OTHER
FRONT[;;1]←FRONT[;;1]⌊OTHER
MIXED←⌊((ALPHA×⍤0⊢FRONT)+(255-ALPHA)×⍤0⊢BACK)÷255
LUMA←⌊(MIXED+.×77 150 29)÷256
(+⌿+⌿MIXED),(+/,ALPHA=0),+/,LUMA>128
