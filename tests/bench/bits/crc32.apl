⍝ The CRC-32 of N bytes, by table.
⎕IO←0 ⋄ N←⊃⎕NUM ⎕ARG
BYTES←N⍴'The quick brown fox jumps over the lazy dog'
TABLE←{{(¯1 ⎕SHIFT ⍵)⎕XOR 3988292384×1 ⎕AND ⍵}⍣8⊢⍵}¨⍳256
CRC←4294967295
:For B :In BYTES
  CRC←(¯8 ⎕SHIFT CRC)⎕XOR TABLE[255 ⎕AND CRC ⎕XOR ⎕UCS B]
:EndFor
CRC ⎕XOR 4294967295
