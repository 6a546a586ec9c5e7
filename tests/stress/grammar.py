"""The phrases that random programs are made of."""

import re

# A hole <sk> takes an expression of a shape and a kind. Shapes: s scalar, v vector of N, w any vector,
# m matrix of R by C, r vector of R, c vector of C, g ragged matrix with the lengths L, k vector of K (as L is),
# a any matrix. Kinds: b boolean, i integer, f float (in eighths, so that sums are exact), t text, n any number,
# y any kind. In a rule's holes, * stands for the shape or the kind that is asked for. <name> is a row of WORDS.
# Each line: the shapes and the kinds that it gives, and then its alternatives.
RULES = """
svwmrcgka b  ~<*b> ¦ <Sb><logic><*b> ¦ <*n><rel><Sn> ¦ <Si><rel><*i> ¦ <*i><rel><edge> ¦ 2|<*i> ¦ <*t><rel><St>
svwmrcgka b  <*b><and><Sb> ¦ 0=<mod>|<*i> ¦ <*f><rel><Sf> ¦ <*t><rel><char>
svwmrcgka i  <*i><op><Si> ¦ <Si><op><*i> ¦ <*i><op><small> ¦ <edge><op><*i> ¦ <mod>|<*i> ¦ ⌊<*i>÷<mod> ¦ ⌈<*i>÷<mod>
svwmrcgka i  -<*i> ¦ |<*i> ¦ ×<*n> ¦ ⌊<*f> ¦ ⌈<*f> ¦ <*b>×<Si> ¦ <*b>+<Sb> ¦ <*b>-<Sb> ¦ <*i><bit><Si> ¦ ⎕UCS <*t>
svwmrcgka i  <shift> ⎕SHIFT <*i> ¦ ⎕POPCOUNT <*i> ¦ <*i>*2 ¦ 2*7|<*i> ¦ ¯1*<*i> ¦ !6|<*i> ¦ <Si>|<*i> ¦ <*b>
svwmrcgka i  ⌊<*i>÷1+|<Si> ¦ (9|<*i>)<and>9|<Si> ¦ (4|<*i>)!9|<Si> ¦ ⌊0.5+<*i>×0.3 ¦ ⌊(|<*i>)*0.5 ¦ <guarded>¨<*i>
svwmrcgka f  <*f><op><Sf> ¦ <*i>÷8 ¦ <*f><op><Si> ¦ -<*f> ¦ |<*f> ¦ <*b>×<Sf> ¦ <mod>|<*f> ¦ 0.25+<*i> ¦ 0.75|<*f>
svwmrcgka t  ⎕UCS 32+90|<*i> ¦ ⎕UCS 256|<*i> ¦ ⎕UCS 200+100|<*i> ¦ 'xyé'[⎕IO+3|<*i>]
vwmrcgka bift  ⌽<**> ¦ <count>⌽<**> ¦ <v*>[⎕IO+N|<*i>] ¦ <s*>@{⍵<rel><s*>}⊢<**>
vwmrcgka b   <logic>\\<*b> ¦ <*i>∊<wi> ¦ <*i>∊<list> ¦ <*t>∊'aeb ' ¦ ≠<*y> ¦ <list>⍷<*i> ¦ 'ab'⍷<*t> ¦ <*f>∊<wn>
vwmrcgka b   {(⍵⍳⍵)=⍳⍴⍵}<*y> ¦ (<small>↑<wb>)⍷<*b>
vwmrcgka i   +\\<*i> ¦ +\\<*b> ¦ <ext>\\<*i> ¦ <grade><*y> ¦ <wi>⍳<*i> ¦ <list>⍳<*i> ¦ {⍵⍳⍵}<*y> ¦ ({⍵[⍋⍵]}<wi>)⍸<*n>
vwmrcgka i   ⎕XOR\\<*i> ¦ ⍋⍋<*i> ¦ ⎕A⍳<*t> ¦ <wf>⍳<*n>
vwmrcgka f   +\\<*f> ¦ <ext>\\<*f>
vwmrcgka bift  {(<grade>⍵)⊇⍵}<**>
v bift       N↑<w*> ¦ (-N)↑<w*> ¦ N⍴<w*> ¦ N⍴<s*> ¦ N⍴<a*> ¦ 1↓<v*>,<s*> ¦ ¯1↓<s*>,<v*> ¦ <s*>@<wx>⊢<v*> ¦ {⍵[<grade>⍵]}<v*>
v bift       <vb>{⍺\\⍺/⍵}<v*> ¦ ⌽@<wx>⊢<v*> ¦ <v*>[<grade><vy>] ¦ ⌽@{⍵<rel><s*>}<v*> ¦ {⊃⍵}⌺<odd>⊢<v*>
v i          ⍳N ¦ <small>+<small>×⍳N ¦ {<red>/⍵}⌺<odd>⊢<vi> ¦ {⍺+-/⍵}⌺3⊢<vi> ¦ -@<wx>⊢<vi> ¦ <small>+@{⍵>3}<vi>
v i          ({<small>|⍵+<count>⌽⍵}⍣<times>)<vi> ¦ +/<radix>⊤<vi> ¦ <small>⊥<radix>⊤<vi> ¦ +/<vi>∘.<rel><list>
v i          +/<vi>∘.<rel>30↑<wi> ¦ <red>/<vi>∘.<op><list> ¦ <vi>{<guard2>}¨<vi> ¦ +⌿<vi> <vi> <vi>
v b          ∨/<vn>∘.<rel>20↑<wn> ¦ {<logic>/⍵}⌺<odd>⊢<vb> ¦ ({⍵<logic>1⌽⍵}⍣<times>)<vb> ¦ (⍳N)∊<wx>
w bift       <v*> ¦ <vb>/<v*> ¦ (3|<vi>)/<v*> ¦ <count>↑<w*> ¦ <count>↓<w*> ¦ <w*>,<w*> ¦ ,<a*> ¦ ∪<w*> ¦ <w*>~<w*> ¦ <w*>∩<w*>
w bift       <w*>∪<w*> ¦ <v*>[<wx>] ¦ ⊃<a*> ¦ <times>/<w*> ¦ <count>↑{⍵[<grade>⍵]}<w*> ¦ <count>↑⌽{⍵[<grade>⍵]}<w*> ¦ ⊃{1}<a*>
w bift       <r*> ¦ <k*> ¦ <c*> ¦ {((⍵⍳⍵)=⍳⍴⍵)/⍵}<w*> ¦ <vy>{⊃⍵}⌸<v*> ¦ {⍺}⌸<w*> ¦ <m*>[⎕IO+R|<si>] ¦ <g*>[⎕IO+K|<si>]
w i          ⍸<wb> ¦ ⍸4|<wi> ¦ <width><red>/<wi> ¦ <width>+/<wb> ¦ <narrow>-/<wi> ¦ <count>↑<grade><wy> ¦ ⍴<ay> ¦ +/<ai> ¦ +/<ab>
w i          {≢⍵}⌸<wy> ¦ <vy>{<total>}⌸<vi> ¦ <vi>{⍺+<total>}⌸<vi> ¦ +/<vi>[=<vy>] ¦ <small>⌈⌈/<ai> ¦ <edge>⌊⌊/<ai> ¦ <width><red>⌿<wi>
w i          {<total>}⌸<wy> ¦ <ky>{+/,⍵}⌸<gi> ¦ <gt>{<total>}⌸<ki> ¦ {≢⍵}⌸<ay> ¦ <grade>{1}<ay> ¦ ⊃<grade><ay> ¦ {⍵⍳{1}⍵}<ay> ¦ <proc>⍤1⊢<ai>
w f          <width><red>/<wf> ¦ <vy>{<total>}⌸<vf> ¦ +/<af> ¦ 0.5⌈⌈/<ai>
w b          <narrow><rel>/<wb> ¦ 2<rel>/<wy> ¦ <width><and>/<wb> ¦ <logic>/<ab> ¦ <vy>{<and>/⍵}⌸<vb> ¦ ∨/'ab'⍷<at> ¦ ≠{1}<ay>
w x          ⍸<vb> ¦ ⎕IO+N|<wi> ¦ <small>↓⍳N ¦ ⌽⍳N ¦ ⎕IO+N|<list> ¦ 3+⍳N-9 ¦ 2×⍳⌊N÷3 ¦ ⍬ ¦ 5↑<grade><vy> ¦ 4⍴⎕IO+N|<si>
m bift       (R⍴C)⍴<w*> ¦ ⊖<m*> ¦ <count>⊖<m*> ¦ <ri>⌽<m*> ¦ C↑<count>↓<m*> ¦ (-C)↑<m*>,<m*> ¦ ⍉(C⍴R)⍴<w*> ¦ ⍉⌽⍉<m*>
m bift       <m*>[⎕IO+R|<ri>] ¦ <m*>[;⎕IO+C|<ci>] ¦ {⍵[⎕IO+1;⎕IO]}⌺3 3⊢<m*> ¦ <m*>[<grade>{1}<my>] ¦ C↑<r*>⍪<r*>
m i          <red>⍀<mi> ¦ +⍀<mb> ¦ <ri>∘.<op><ci> ¦ <mi><op>⍤1⊢<ci> ¦ <mi><op>⍤0⊢<ri> ¦ {<red>/,⍵}⌺<odd> <odd>⊢<mi> ¦ {+/,⍵}⌺3 3⊢<mb>
m i          ({<mod>|⍵+1⊖⌽⍵}⍣<times>)<mi> ¦ {+⌿⍵}⌺3⊢<mi> ¦ C↑<width><red>/<mi>
m b          1=C↑<rel>\\9↑<mi> ¦ <ri>∘.<rel><ci> ¦ <and>⍀<mb> ¦ ≠⍀<mb> ¦ <mb><logic>⍤1⊢<cb> ¦ ({S←+/,⍵ ⋄ (S=3)∨⍵[⎕IO+1;⎕IO+1]∧S=4}⌺3 3⍣<times>)<mb>
m f          <rf>∘.<op><cn> ¦ <red>⍀<mf> ¦ {+/,⍵}⌺3 3⊢<mf>
r bift       R⍴<w*> ¦ ⊃<m*> ¦ <m*>[;⎕IO+C|<si>] ¦ ⊃⌽<m*> ¦ (⎕IO+C|<ri>)⌷<m*>
r i          <red>/<mi> ¦ +/<mb> ¦ -/<mi> ¦ <mi>+.×<ci> ¦ <mi>+.<rel><ci> ¦ <mi><ext>.+<ci> ¦ 2⊥9↑<mb> ¦ ⊃<grade><my> ¦ <proc>⍤1⊢<mi>
r b          <logic>/<mb> ¦ <mi>∧.<rel><ci> ¦ <mb>∨.∧<cb> ¦ <mi>={1}<mi> ¦ <mt>∊{1}<at>
r f          <red>/<mf> ¦ <mf>+.×<cn>
c bift       C⍴<w*> ¦ <m*>[⎕IO+R|<si>] ¦ ⊃{1}<m*>
c i          <red>⌿<mi> ¦ +⌿<mb> ¦ -⌿<mi>
c b          <logic>⌿<mb>
c f          <red>⌿<mf>
g bift       L⍴<w*> ¦ <ki>⌽<g*> ¦ L↑<g*>,<g*> ¦ (-L)↑<count>↓<g*> ¦ {⍵[<grade>⍵]}⍤1⊢<g*>
g i          ⍳L ¦ <gi><op>⍤0⊢<ki> ¦ {⍵-+/⍵}⍤1⊢<gi> ¦ {+/⍵}⌺3⍤1⊢<gi> ¦ {({7|⍵+⌽⍵}⍣<times>)⍵}⍤1⊢<gi>
k bift       K⍴<w*> ¦ ⊃<g*> ¦ ⊃⌽<g*> ¦ ⊃<gb>/<g*> ¦ ⊃{(<grade>⍵)⊇⍵}<g*>
k i          +/<gi> ¦ -/<gi> ¦ 0⌈⌈/<gi> ¦ +/<gb>/<gi> ¦ <gi>+.×<gi> ¦ ⍴∪<gy> ¦ ⊃⌽<grade><gy> ¦ <proc>⍤1⊢<gi> ¦ ⊃<gi>⍳<small>
k b          <logic>/<gb> ¦ 1⌊⌊/<gb> ¦ <gt><rel>{1}<gt> ¦ ∨/<list>⍷<gi>
k f          +/<gf> ¦ 0⌈⌈/<gf>
a bift       <m*> ¦ <g*> ¦ <gb>/<g*> ¦ <rb>⌿<m*> ¦ <kb>⌿<g*> ¦ <cb>/<m*> ¦ <small>↑<a*> ¦ <count>↓<a*> ¦ <count>↓{1}<a*> ¦ <count>↑{1}<a*>
a bift       <a*>,{1}<a*> ¦ <a*>,<s*> ¦ ⍉<a*> ¦ <vb>⊂<v*> ¦ <vb>⊆<v*> ¦ (0=<long>|⍳N)⊂<v*> ¦ (0≠<long>|⍳N)⊆<v*> ¦ <v*>[=<vy>] ¦ ⊖<a*>
a bift       ∪<a*> ¦ ∪{1}<a*> ¦ <v*> <v*> ¦ ⍉<v*> <v*> <v*> ¦ <vy>{⌽⍵}⌸<v*> ¦ <g*>[⎕IO+K|9↑<wi>] ¦ <m*>[;⎕IO+C|<list>] ¦ <a*>~<small>↑<w*>
a i          <width><red>/<ai> ¦ <narrow><red>⌿<mi> ¦ <radix>⊤<wi> ¦ ⍸<ab> ¦ =<wy> ¦ <wi>∘.<op><list> ¦ <list>∘.<op><wi> ¦ <vi>{⍺,(≢⍵),<total>}⌸<vi>
a i          <mi>+.×3↑{1}<mi> ¦ <mb>+.∧2↑{1}<mb> ¦ <small>↑<grade><ay>
s bift       ⊃<w*> ¦ ⊃⌽<w*> ¦ <v*>[⎕IO+N|<si>] ¦ <m*>[⎕IO+R|<si>;⎕IO+C|<si>] ¦ ⊃<vb>/<v*>
s i          <red>/<vi> ¦ +/<wi> ¦ +/<wb> ¦ -/<wi> ¦ ≢<wy> ¦ ≢<ay> ¦ <ext>/+\\<vi> ¦ +/,<ai> ¦ ⊃<wi>⍳<si> ¦ ⊃⍸<wb> ¦ ⊃<grade><wy>
s i          <vi>+.×<vi> ¦ ⎕XOR/<wi> ¦ +/<vb>/<vi> ¦ <ext>/+\\<vb>-<vb> ¦ ⊃<wb>⍳1
s b          <logic>/<wb> ¦ <vi>≡<vi> ¦ <wt>≢<wt> ¦ ⊃<si>∊<wi> ¦ ∨/<list>⍷<wi> ¦ <vi>∧.<rel><vi> ¦ <mb>≡<mb>
s f          <red>/<vf> ¦ +/<wf> ¦ +/<vb>/<vf>
"""

# Scalar statements and expressions, for loops and procedures. X, Y and Z are scalars, J counts the rounds,
# P and Q are vectors that have 16 items or more, U is a vector of three, and S is three by three.
SCALAR_RULES = """
e  X ¦ Y ¦ Z ¦ J ¦ <small> ¦ <e><op><e> ¦ <e><op><e> ¦ <mod>|<e> ¦ <mod>|<e> ¦ P[<p>] ¦ Q[<p>] ¦ <q> ¦ ⌊<e>÷<mod> ¦ -<e> ¦ |<e>
e  <edge>+<e> ¦ <e>÷2 ¦ U[⎕IO+3|⌊<e>] ¦ +/U ¦ ⌈/U ¦ ≢P ¦ ⊃P ¦ ⊃⌽Q ¦ (⌊<e>)<bit>⌊<e> ¦ <shift> ⎕SHIFT ⌊<e> ¦ (<e>,<e>)[⎕IO+<q>]
e  <guarded><e> ¦ +/3↑<small>↓P ¦ ⊃P⍳<e> ¦ U+.×U ¦ ⊃⍒U ¦ 2⊥U
p  ⎕IO+16|⌊<e> ¦ ⎕IO+16|J ¦ ⎕IO+3
q  <e><rel><e> ¦ <e><rel><e> ¦ 2|J ¦ <q><logic><q> ¦ ⊃<e>∊<list> ¦ ∧/U<rel><e> ¦ ⊃<e>∊P
u  U+<e> ¦ ⌽U ¦ 1⌽U ¦ <e>,<e>,<e> ¦ 1↓U,<e> ¦ <mod>|U×<e> ¦ P[⎕IO+16|⌊U] ¦ U⌈⌽U ¦ 3↑P ¦ +\\U ¦ U[⍋U] ¦ U<rel><e> ¦ 3⍴<e>
d  <x>←<e> ¦ <x>←<e> ¦ <x>←1000|<e> ¦ <x><op>←<e> ¦ P[<p>]←<e> ¦ Q[<p>]<op>←<e> ¦ (X Y)←Y <e> ¦ U←<u> ¦ U[⎕IO+3|J]←<e>
d  :If <q> ⋄ <d> ⋄ :EndIf ¦ :If <q> ⋄ <d> ⋄ :Else ⋄ <d> ⋄ :EndIf ¦ :If <q> ⋄ :AndIf <q> ⋄ <d> ⋄ :EndIf
d  :If <q> ⋄ :Continue ⋄ :EndIf ¦ :Select 4|⌊<e> ⋄ :Case 0 ⋄ <d> ⋄ :CaseList 1 2 ⋄ <d> ⋄ :EndSelect ¦ (X Y Z)←<u>
d  P[<p>,<p>]←P[<p>,<p>] ¦ P[<p>,<p>,<p>]<op>←U ¦ P[(3|J)+⍳5]+←<e> ¦ P[⍳4]←P[1+⍳4] ¦ Q←P ¦ (P Q)←Q P ¦ P←1⌽P ¦ P←1↓P,<e>
d  P,←<e> ¦ P←<e>,P ¦ :If 16<≢P ⋄ P←1↓P ⋄ :EndIf ¦ :If 17<≢P ⋄ P←¯2↓P ⋄ :EndIf ¦ P←<e>@<p>⊢P ¦ Q[2×1+⍳4]←<e> ¦ Q←100|Q+<e>
e  S[⎕IO+3|J;⎕IO+3|⌊<e>] ¦ +/,S ¦ ⌈/S+.×U ¦ +/S[⎕IO+3|J]
u  S+.×U ¦ +⌿S ¦ ⌈/S ¦ S[⎕IO+3|J] ¦ S[;⎕IO+3|J] ¦ ⍂S ¦ +/U∘.<rel>U ¦ (3⍴<mod>)⊤⌊<e> ¦ <q>⌽U ¦ ⍋U ¦ ¯3↑(U<rel><e>)/U ¦ 2-/U,<e>
d  S←<mod>|S+.×S ¦ S←⍉S ¦ S←U∘.<op>U ¦ S[⎕IO+3|J]←<u> ¦ S[⎕IO+3|J;⎕IO+2|J]<op>←<e> ¦ S←(3⍴3)⍴1↓,S ¦ S[;⎕IO]←<u> ¦ S←⊖S⌊<e>
d  :For G :In ⍳3 ⋄ :For H :In ⍳3 ⋄ S[G;H]<op>←P[H+3×G]⌊S[H;G] ⋄ Q[(G+12)-H]←Q[G+H+2|J]+1 ⋄ :EndFor ⋄ :EndFor
d  :For H :In ⍳9 ⋄ :If P[H+4]<rel>P[H] ⋄ <x>←P[H] ⋄ P[H]←P[H+4] ⋄ P[H+4]←Y ⋄ :EndIf ⋄ :EndFor
d  :For H :In U ⋄ <x>+←H ⋄ <d> ⋄ :EndFor ¦ :For H :In ⌽1↓⍳4|J ⋄ <x>-←H ⋄ <d> ⋄ :EndFor ¦ :For H :In 2 0 5 ⋄ Z←H ⋄ <d> ⋄ :EndFor
"""

WORDS = {
    "op": ["+", "+", "-", "-", "×", "⌈", "⌊"],
    "red": ["+", "+", "⌈", "⌊"],
    "ext": ["⌈", "⌊"],
    "rel": ["<", "≤", "=", "≥", ">", "≠"],
    "logic": ["∧", "∨", "≠", "=", "<", "≤", "≥", ">", "⍲", "⍱", "∧", "∨", "≠"],
    "and": ["∧", "∨"],
    "grade": ["⍋", "⍒"],
    "bit": [" ⎕AND ", " ⎕OR ", " ⎕XOR ", " ⎕ADD ", " ⎕MUL "],
    "small": ["0", "1", "1", "2", "3", "5", "7", "¯1", "¯2", "¯3", "10"],
    "edge": [
        "127",
        "128",
        "¯128",
        "¯129",
        "255",
        "256",
        "32767",
        "32768",
        "¯32768",
        "¯32769",
        "65535",
        "2147483647",
        "¯2147483648",
        "4294967296",
        "100",
    ],
    "mod": ["1", "2", "3", "4", "7", "8", "10", "64", "100", "128", "129", "256", "1000", "32768", "65537", "¯3", "¯8"],
    "shift": ["0", "1", "3", "7", "8", "15", "31", "¯1", "¯3", "¯8", "¯33", "¯63", "64"],
    "count": [
        "0",
        "1",
        "¯1",
        "2",
        "¯3",
        "7",
        "63",
        "64",
        "¯65",
        "129",
        "4096",
        "¯4097",
        "N",
        "(-N)",
        "(N+3)",
        "(1-N)",
        "C",
        "R",
    ],
    "width": ["1", "2", "3", "¯3", "5", "8", "9", "¯9", "17", "64", "100", "300", "C"],
    "narrow": ["1", "2", "¯2", "3", "¯3", "4", "8"],
    "odd": ["1", "3", "3", "5"],
    "times": ["0", "1", "2", "3"],
    "long": ["70", "600", "1500"],
    "radix": ["(2 2 2)", "(10 10)", "(0 7)", "(8⍴2)", "(3 4 5)", "(256 256)", "(12⍴3)"],
    "list": ["(0 1)", "(1 2 3)", "(,2)", "(¯1 0 127 128)", "(3 1 4 1 5 9 2 6 5 3)", "(1 1)", "(0 255 ¯128)"],
    "char": ["'a'", "' '", "'é'", "'ÿ'", "'日'", "'~'"],
    "total": ["+/⍵", "⌈/⍵", "⌊/⍵", "(⌈/⍵)-⌊/⍵", "(+/⍵)-≢⍵", "+/⍵>2", "⊃⌽⍵", "+/⍵×⍵", "-/⍵", "≢∪⍵", "(⊃⍵)+⌈/|⍵"],
    "guarded": [
        "{⍵<0:-⍵ ⋄ 1+⍵}",
        "{⍵=0:0 ⋄ ⌊100÷⍵}",
        "{0=2|⍵:⌊⍵÷2 ⋄ 1+3×⍵}",
        "{⍵>9:9 ⋄ ⍵<¯9:¯9 ⋄ ⍵}",
        "{(⍵<0)∨⍵>5:⍵ ⋄ !⌊⍵}",
        "{2>|⍵:0 ⋄ 1+∇⌊(|⍵)÷7}",
    ],
    "guard2": ["⍺>⍵:⍺-⍵ ⋄ ⍺×⍵", "⍵=0:⍺ ⋄ ⍵|⍺", "⍺=⍵:1 ⋄ ⍺<⍵:0 ⋄ ⍺⌈3"],
    "proc": ["{0=≢⍵:0 ⋄ ⌈/⍵}", "{3>≢⍵:¯1 ⋄ +/2↓⍵}", "{⊃{⍵[⍋⍵]}⍵,9}", "{+/({1↓⍵+1}⍣2)⍵}", "{A←⍵,0 0 ⋄ A[⎕IO]+←3 ⋄ -/A}"],
    "x": ["X", "Y", "Z"],
}

# Updates of the array A, of the shape and kind in the key, whose old value O must stay as it was.
UPDATES = {
    "v": [
        "A[<wx>]←<s*>",
        "I←<wx> ⋄ A[I]←<v*>[I]",
        "A[⍳N-1]←1↓A",
        "A[1+⍳N-1]←¯1↓A",
        "A[⌽⍳N]←A",
        "(<vb>/A)←<s*>",
        "(<small>↑A)←<s*>",
        "A←<s*>@<wx>⊢A",
        "A[⎕IO+N|<si>]←<s*>",
        "A←1↓A ⋄ A,←<s*>",
        "A←<s*>,A ⋄ A←¯1↓A",
        "A[]←<v*>",
    ],
    "vi": [
        "A[<wx>]<op>←<si>",
        "I←<wx> ⋄ A[I]<op>←<vi>[I]",
        "A[⎕IO+N|A]+←1",
        "A[⎕IO+N|A]←⍳N",
        "A[<wx>]←<edge>",
        "A[3+⍳N-9]-←A[⍳N-9]",
        "A[<wx>]←0.5",
        "A<op>←<vi>",
        "A[<wx>]←'é'",
        "A[⎕IO+7|⍳N]-←A",
    ],
    "m": [
        "A[⎕IO+R|<si>]←<c*>",
        "A[;⎕IO+C|<si>]←<r*>",
        "A[⎕IO+R|<list>;⎕IO+C|<list>]←<s*>",
        "(1↑A)←<s*>",
        "A[⍳R;⌽⍳C]←A",
        "A[⌽⍳R]←A",
        "A[⎕IO]←<w*>",
        "A←1↓{1}A ⋄ A←A,{1}<c*>",
        "(<mb>/A)←<s*>",
        "(⊖A)←<m*>",
    ],
    "mi": [
        "A[;⎕IO+C|<list>]<op>←<si>",
        "A[⎕IO+R|<si>;]<op>←<ci>",
        "A[⎕IO+R|<list>]+←1",
        "A[⎕IO;⎕IO]←<edge>",
        ":For J :In ⍳R⌊9 ⋄ A[J]←A[⎕IO+R|J×7]+1 ⋄ :EndFor",
        ":For J :In A[⎕IO] ⋄ A[⎕IO;⎕IO+C|J]+←1 ⋄ :EndFor",
    ],
    "g": [
        "A[⎕IO+K|<si>]←<w*>",
        "A[⎕IO+K|<list>]←A[⎕IO]",
        "(<gb>/A)←<s*>",
        "A←<kb>⌿A ⋄ A←A,{1}<c*>",
        "A←⊖A ⋄ A[⎕IO]←1↓A[⎕IO]",
        ":For J :In ⍳K⌊40 ⋄ A[J]←A[⎕IO+K|J×3],<s*> ⋄ :EndFor",
        "A←(0=<long>|⍳N)⊂<v*> ⋄ O←A ⋄ (1↑A)←<s*>",
    ],
}

# Work on the columns of a file: <t> is text, <i> integers, <f> floats and <m> a mask, all with an item for each row.
FILE_RULES = """
t  KEY ¦ KEY ¦ NOTE ¦ ⌽<t> ¦ <small>↑<t> ¦ ⎕C <t> ¦ <t>,<t> ¦ ⍕⍪<i> ¦ <t>~'ab' ¦ 'p' 'qé' ''[⎕IO+3|<i>]
i  NUM ¦ NUM ¦ BIG ¦ ⍴<t> ¦ <i><op><i> ¦ <mod>|<i> ¦ ⌊<f> ¦ <m> ¦ 'a' 'ab' 'é'⍳{1}<t> ¦ 0 5 9⍸<i> ¦ +/<t>='a' ¦ <guarded>¨<i> ¦ <list>⍳<i>
f  VAL ¦ VAL ¦ <f><op><i> ¦ <i>÷4 ¦ -<f> ¦ +/OPT ¦ ⊃OPT,0.5 ¦ 0×<f>
m  MASK ¦ MASK ¦ <i><rel><small> ¦ <f><rel><i> ¦ ≠{1}<t> ¦ <t>∊{1}'a' 'b' '日' ¦ ~<m> ¦ <m><logic><m> ¦ 'a' ⎕MATCH <t> ¦ ≠<i> ¦ 0=⍴OPT
n  <i> ¦ <f>
y  <i> ¦ <f> ¦ <t> ¦ <m>
z  <y> ¦ <m>⌿<y> ¦ <small>↓<n> ¦ 2↓{1}<t> ¦ ,<t> ¦ ,OPT ¦ 7 8,<n> ¦ <n>~<list> ¦ <n>∩<list> ¦ (3|<i>)⌿<y> ¦ ,/<t> ¦ 1↓3↓<m>/<n>
r  ≢<z> ¦ <red>/<n> ¦ <red>/<m>/<n> ¦ <and>/<m> ¦ <n>+.×<n> ¦ ⊃<m>/<n> ¦ ⊃{1}<m>⌿<t> ¦ <small>↑<m>/<n> ¦ 3↑{1}<m>⌿<t> ¦ ∪<n> ¦ ∪{1}<t>
r  {≢⍵}⌸<z> ¦ {⍺}⌸<z> ¦ <y>{<total>}⌸<n> ¦ <t>{⍺,' ',⍕<total>}⌸<n> ¦ <n>{⍺,<total>}⌸<n> ¦ <red>/<n>[={1}<t>] ¦ <y>[⊃=<n>] ¦ <z>
r  +/<m>⊂<n> ¦ ⍴<m>⊆<n> ¦ ⍴{1}<m>⊂{1}<t> ¦ ⍴(3|<i>)⊆<n> ¦ +⌿⍉<n> <n> ¦ <ext>⌿<i>∘.+1 2 ¦ <t>[⎕IO] ¦ +\\<n> ¦ ∪,<t> ¦ ≠,<t> ¦ {⊃⍵}⌸<y>
r  {G←={1}<t> ⋄ G←G[⍒⍴G] ⋄ <red>/⍵[G]}<n> ¦ {G←=<i> ⋄ G←(1<⍴G)⌿G ⋄ +/⍵[G]}<n> ¦ ⍴<small>↑{1}=<i> ¦ {H←5⍴0 ⋄ H[⎕IO+5|<i>]<op>←⍵ ⋄ H}<n>
r  (MASK⌿<y>){<total>}⌸MASK/<n> ¦ <y>{<and>/⍵}⌸<m> ¦ <y>{+⌿⍵}⌸⍉<n> <n> ¦ ⎕TOCSV ⍉{1}<t> <t> ¦ <y>{⊃{1}⍵}⌸<t> ¦ (1↓<n>)+¯1↓<n>
"""

# Statements around a stream. X, Y and Z are rows, W is rows of text and M rows of numbers; A and B are scalars, V is a vector.
# Small functions, names that are reused, repeated and invariant work, and effects on rare paths.
PASS_RULES = """
v  <s>⌽<v> ¦ <v><op><s> ¦ 7|<v>×<s> ¦ ⍋<v> ¦ ∪<v> ¦ <v>,<s> ¦ 1↓<v> ¦ (<v>><s>)/⍳≢<w> ¦ <w>⍳<v> ¦ +\\<v> ¦ <w>[⍋<w>] ¦ 6÷<v> ¦ <w>-<w>
v  <f> <v> ¦ <f> <v> ¦ <f>¨<v> ¦ <f>¨<v> ¦ <v> SET <s> ¦ <v> ADD <s> ¦ {⍵-<s>}¨<v> ¦ {⍵+⌈/<w>}¨<v> ¦ {+/⍵×∪<w>}¨<v> ¦ (<f>⍣(3|<s>))<v>
v  +⌿<v>∘.<rel><v> ¦ +/<v>∘.{⍺<rel>⍵}<v> ¦ {⍺⌈⍵}\\<v> ¦ 2{⍺⌊⍵}/<v> ¦ (⍋<v>)[⍳3|<s>] ¦ ((<w>⍳<w>)=⍳≢<w>)/<w> ¦ (<w>←<v>) ¦ <v>⊣<v> ¦ (9@⎕IO)<v>
s  +/<v> ¦ +/<v> ¦ ≢<v> ¦ ⊃<v> ¦ ⌈/0,<v> ¦ <s><op><s> ¦ <f> <s> ¦ <f> <s> ¦ +/+/<w>∘.⌊<w> ¦ <w>[⎕IO+2] ¦ TICK <s> ¦ DEEP 5|<s> ¦ (⍒<w>)[⎕IO+1] ¦ K ¦ N
d  <w>←<v> ¦ <w>←<v> ¦ <w>←<v> ¦ <a>←<s> ¦ <a>+←<s> ¦ <w>,←<s> ¦ <w>[⎕IO]←<s> ¦ ⎕←<s> ¦ ⎕←<v> ¦ ⎕←A ¦ ⍞←'' ¦ X←X SET <s> ¦ Y←Y ADD <s> ¦ LOG <s>
d  :For I :In ⍳3|<s> ⋄ <d> ⋄ <d> ⋄ :EndFor ¦ :For I :In ⍳3 ⋄ <a>+←I×<s> ⋄ <d> ⋄ :EndFor ¦ :If 2|<s> ⋄ <d> ⋄ :EndIf ¦ (X Y)←Y X ¦ <f> <s> ¦ <f>¨<v>
d  T←<w>∘.+<v> ⋄ ⎕←B ⋄ A←+/+/T ¦ T←12÷<v> ⋄ ⎕←⍕B ⋄ ⎕←+/T×<s> ¦ T←<v> ⋄ <d> ⋄ <a>←+/T ¦ T←<s> ⋄ <a>←T ¦ ⎕IO←2|<s> ¦ N←<s>
d  J←0 ⋄ :Repeat ⋄ J+←1 ⋄ :If J=<small> ⋄ :Continue ⋄ :EndIf ⋄ <a>←9|<s> ⋄ :Until J≥3 ¦ :Trap 0 ⋄ <d> ⋄ <d> ⋄ :Else ⋄ <a>←<s> ⋄ :EndTrap
v  {+/⎕NUMS ⍕⍵,<s>}¨<v> ¦ {≢'1' ⎕SPLIT ⍕⍵×<s>}¨<v> ¦ {+/,⌈⍀⍵∘.+<v>}¨<v> ¦ {⊃⌽*\\2|⍵,<w>}¨<v> ¦ {+/,(2 1 2)⍉⍵∘.+<w>∘.×1 2}⍤1⊢<v>∘.+0 1
v  {⎕NUM ⍕⍵÷<s>}¨<v> ¦ {≢⎕TOJSON ⍵⍴<s>}¨3|<v> ¦ {+/+/(3|⍵,<w>)⊆⍵,<w>}¨<v> ¦ {+/⍴(⍵,2)⍴{1}⍪<w>}¨2|<v> ¦ <v>+NEXT
f  TWICE ¦ INNER ¦ HEADED ¦ LOUD ¦ SAFE ¦ CHECKED ¦ TALLY ¦ FAILS ¦ {⍵+A} ¦ {B←⍵ ⋄ B-1} ¦ (1+TWICE)
w  X ¦ Y ¦ Z
a  A ¦ B
"""

SCHEDULE_RULES = """
r  X ¦ Y ¦ Z ¦ <r>+<s> ¦ <r><op><r> ¦ <mod>|<r> ¦ V[⎕IO+3|<r>] ¦ V⍳<r> ¦ {⍵+A}¨<r> ¦ ⍴W ¦ M[;⎕IO] ¦ M[;1] ¦ +/M ¦ +/⍳4|<r> ¦ <r>∊V ¦ TWICE <r>
r  ⍴⍕⍪<r>÷7 ¦ 1=1+1E¯11×<r> ¦ SHIFTED <r> ¦ 2 5⍸<r>
s  A ¦ B ¦ <small> ¦ +/<r> ¦ ≢<r> ¦ ⊃<r> ¦ <s>+<s> ¦ +/V ¦ ≢∪<r> ¦ ⌈/0,<r> ¦ +/(<r>>3)/<r> ¦ BUMP <s> ¦ TOTAL ¦ ≢=<r> ¦ ⊃⊃{1}M
g  (3|<r>){+/⍵}⌸<r> ¦ (2|<r>){A+⌈/⍵×B}⌸<r> ¦ W{+/⍵[;1]}⌸M ¦ {+/Y[⍵]}⌸W ¦ {(≢⍵),<s>}⌸2|<r> ¦ ⍴G ¦ +/<r>[G] ¦ <r>[⊃G] ¦ ⍴4↑{1}G ¦ ∪<r>
g  {⍺,⊃⍵}⌸2|<r> ¦ (2|<r>){+/V[⎕IO+3|⍵]}⌸<r> ¦ 3↑<r> ¦ W{⍴⍕+/⍵÷7}⌸<r> ¦ (2|<r>){+/+/⍳4|⍵}⌸<r> ¦ +/M[G;1] ¦ <r>[⎕IO] ¦ <r>[1]
d  <y>←<r> ¦ <y>←<r> ¦ <a>←<s> ¦ <a>+←<s> ¦ V[⎕IO]←<s> ¦ V[⎕IO+3|<r>]+←<r> ¦ V←⌽V ¦ V,←<s> ¦ <s> ¦ <g> ¦ <g> ¦ <r> ¦ V ¦ A,B ¦ G←=3|<r>
d  ⎕IO←2|<s> ¦ ⎕PP←3+5|<s> ¦ ⎕CT←1E¯9×2|<small> ¦ M←<r>∘.×1 10 ¦ W←⍕⍪3|<r> ¦ <r>÷7 ¦ W ¦ (A B)←B <s> ¦ (Y Z)←Z <r> ¦ RESET <s> ¦ Y[⎕IO]←<s>
d  <r> ⎕WRITE 'out' ¦ <s> ⎕APPEND 'out' ¦ ⎕READ 'out' ¦ :If 2|<s> ⋄ <a>←<s> ⋄ :EndIf ¦ :For I :In <r> ⋄ <a>+←I ⋄ :EndFor ¦ G←G[⍒⍴G] ¦ A←?9
y  Y ¦ Z
a  A ¦ B
"""

# Phrases that have shortcuts. A, B and K stand for arrays of any rank, and N for a number.
IDIOMS = (
    """
A[⍋A] ¦ (⍒A)⊇A ¦ N↑⍋A ¦ ⊃⍒A ¦ ⊃⌽⍋A ¦ N↑⌽A[⍒A] ¦ ⊃(⍋A)⊇A ¦ (A⍳A)=⍳⍴A ¦ (⍳⍴A)≤A⍳A ¦ ((A⍳A)=⍳⍴A)/A ¦ +/A∘.>B ¦ ∨/A∘.=B
N+/A ¦ N⌈/A ¦ N∧/A ¦ 5+/A ¦ 2=/A ¦ ∨/B⍷A ¦ N⌈⌈/A ¦ (⌊/A)⌊N ¦ ⍴=K ¦ ⊃=K ¦ +/=K ¦ A[=K] ¦ +/A[=K] ¦ ⌈/A[=K] ¦ ⍴A[=K] ¦ ⊃A[=K]
{≢⍵}⌸K ¦ K{+/⍵}⌸A ¦ K{⍺,⌊/⍵}⌸A ¦ K{⊃⍵}⌸A ¦ K{⌽⍵}⌸A ¦ {+/A[⍵]×2}⌸K ¦ {⌈/⍵}¨=K ¦ K{(+/⍵)-⍴⍵}⌸A ¦ {G←=⍵ ⋄ ⍵[⊃G],⍴G}K
⊃⍸A>1 ¦ ⊃(A>1)/A ¦ ∧/A>0 ¦ (A+1)⍳N ¦ N∊A×2 ¦ +/(A>1)/A ¦ ⌈/+\\A ¦ ,A,N ¦ ,/N,A ¦ (A≠N)⊆A ¦ (A=N)⊂A ¦ ⍴(A=N)/A ¦ ⌊A÷2
+/A×B ¦ A+.×B ¦ A∧.=B ¦ (+/A*0.5)⌊⌈/A*0.5 ¦ 2⊥A ¦ 2 2⊤A ¦ ⍉A ¦ ⍉A B ¦ +/⍉A ¦ A≡B ¦ ≢∪A ¦ +/≠A ¦ A~B ¦ A∊B ¦ A⍳B ¦ 0 2⍸A
N⌽A ¦ N↓A ¦ N↑A ¦ ⊃⌽A ¦ +\\A ¦ ≠\\A>1 ¦ -/A ¦ A,B ¦ A⍪B ¦ ⍪A ¦ 4⍴A ¦ 2 3⍴A ¦ (⍴A)⍴B ¦ (⍴A)/A ¦ ⍳⍴A ¦ 2/A ¦ ⎕IO⌷A ¦ A∪B
{+/,⍵}⌺3⊢A ¦ {⌈/,⍵}⌺3 3⊢A ¦ {⍺,⊃⍵}⌺3⊢A ¦ 0@{⍵>1}A ¦ -@{⍵>1}A ¦ N@⎕IO⊢A ¦ ({1↓⍵}⍣2)A ¦ A[⍳⍴A] ¦ A[;⎕IO] ¦ A∘.+B ¦ A<B
{V←⍵ ⋄ V←N↓V ⋄ V}A ¦ {V←⍵ ⋄ V←B,V ⋄ V}A ¦ {V←⍵ ⋄ V←V,B ⋄ V}A ¦ {V←⍵ ⋄ V[⍸V>1]←N ⋄ V}A ¦ {V←⍵ ⋄ (N↑V)←0 ⋄ V}A
{V←⍵ ⋄ V[⎕IO+0 1]+←N ⋄ V}A ¦ {V←⍵ ⋄ V[⎕IO]←B ⋄ V}A ¦ {0=≢⍵:⍵ ⋄ 1↓⍵}A ¦ ({⍵,N}⍣3)A ¦ ({1⌽⍵+1}⍣2)A ¦ (1↓A)-¯1↓A
""".replace("\n", " ¦ ")
    .strip(" ¦")
    .split(" ¦ ")
)


def read_rules(text, key_columns):
    rules = {}
    for line in text.strip().splitlines():
        *keys, alternatives = line.split(None, key_columns)
        names = [shape + kind for shape in keys[0] for kind in keys[1]] if key_columns == 2 else keys
        for name in names:
            rules.setdefault(name, []).extend(alternatives.split(" ¦ "))
    return rules


ARRAYS, SCALARS, COLUMNS = read_rules(RULES, 2), read_rules(SCALAR_RULES, 1), read_rules(FILE_RULES, 1)
HOLE = re.compile(r"<([a-zS*][a-z0-9*]*)>")
