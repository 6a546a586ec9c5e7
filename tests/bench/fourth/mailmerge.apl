⍝ Fills the fields of a template for each of N customers, and measures the messages.
N←⊃⎕NUM ⎕ARG
HASH←{
  X←4294967296|⍵×2654435761
  X←4294967296|1540483477×X ⎕XOR ¯15 ⎕SHIFT X
  X ⎕XOR ¯13 ⎕SHIFT X
}
⎕IO←0
TEMPLATES←'Dear %name%, your order of %count% items ships to %city% today.' 'Hello %name%! %count% new offers wait in %city%. See you soon, %name%.' 'Reminder: %count% points expire at our %city% shop.'
FIELDS←'name' 'city' 'count'
CITIES←'Oslo' 'Lima' 'Pune' 'Rio de Janeiro' 'Ulaanbaatar' 'Cork' 'San Francisco'
SIZE←3+10|HASH 600000000+⍳N
NAME←SIZE⍴(⎕C ⎕A)[26|HASH ⍳+/SIZE]
CITY←CITIES[7|HASH 700000000+⍳N]
COUNT←2000|HASH 800000000+⍳N
KIND←3|HASH 900000000+⍳N
∇R:1:0←TEMPLATE:1:0 FILL VALUES:2:0;PARTS;HOLES
PARTS←'%' ⎕SPLIT TEMPLATE
HOLES←⍸2|⍳≢PARTS
PARTS[HOLES]←VALUES[FIELDS⍳{1}PARTS[HOLES]]
R←,PARTS
∇
MESSAGES←TEMPLATES[KIND] FILL ⍉{1}NAME CITY (⎕TONUM COUNT)
(+/⍴MESSAGES),(+/70<⍴MESSAGES),+/,(⎕UCS MESSAGES)×1+⍳⍴MESSAGES
