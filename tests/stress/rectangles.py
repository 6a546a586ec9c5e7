"""The families of random programs on what the compiler proves: constant lengths, bounds, and who holds an array.

What is known of a variable joins all that it is ever given. So a name ends in `§`, which becomes its unit's number.
"""

import re
from typing import ClassVar

from families import Program, show, spell
from grammar import read_rules

# e has the shape of M, and r a leaf for each row. w is a named array, c is costly, and u is a use. Floats are in
# eighths, so that sums are exact.
RECTANGLE_RULES = """
c  ⌊9×1○<e> ¦ 0.125×⌊9×2○<e> ¦ 251|7+<e>×1+<e>×<e> ¦ ⌊(|<e>)*0.5 ¦ 0<1○<e> ¦ {+/⍵×⍳3}⍤0⊢<e> ¦ <e>-⍤0⊢+/<e>
c  ⌊60÷<e> ¦ (<e>×<e>)+⌽<e>⌈<e>-3 ¦ +\\<e> ¦ ⌊<e>+0.5×1○<e> ¦ {⍵>3:⍵-1 ⋄ 2×⍵}⍤0⊢<e> ¦ ⍋<e>
e  <e><op><e> ¦ <e><op><small> ¦ ⌽<e> ¦ 1⌽<e> ¦ <e><rel><e> ¦ <e><op>⍤0⊢<r> ¦ <mod>|<e> ¦ <ext>\\<e> ¦ <w> ¦ <w>
r  +/<e> ¦ +/<w> ¦ 0⌈⌈/<e> ¦ 9⌊⌊/<w> ¦ -/<e> ¦ ⊃<e> ¦ ⍴<w> ¦ ∨/<e>>2 ¦ <e>+.×<e> ¦ <r><op><r> ¦ ⍴(<e>>1)/<w>
u  <r> ¦ <r> ¦ <r> ¦ <red>/,<e> ¦ <red>/,<w> ¦ <red>/,<w> ¦ <red>⌿<w> ¦ +⌿<e> ¦ <red>⍀<e> ¦ <red>/{2}<e> ¦ <red>/<w> ¦ +/,<r> ¦ <e> ¦ <red>/{1}<w>
u  +/,⍉<w> ¦ ⊃'aé日'[⎕IO+3|⌊<w>] ¦ ⊃⎕UCS 65+26|⌊<w> ¦ <red>/2↑<w> ¦ +/⊖<w> ¦ ⊃{1}<w> ¦ +/2<red>/<w> ¦ ≢∪{1}<w>
"""
# t is the transpose of a matrix, worked on, and m is a matrix as it lies. s is a scalar, and u is a use.
TRANSPOSE_RULES = """
t  ⍉<m> ¦ ⍉<m> ¦ <t><op><s> ¦ <s><rel><t> ¦ <t><op><t> ¦ <red>\\<t> ¦ ⌽<t> ¦ <s>⌽<t> ¦ 1↓<s>,<t> ¦ ¯1↓<t>,<s> ¦ T§ ¦ |<t>
t  <s>↓<t> ¦ ⌊60÷<t> ¦ <s>,<t>
m  M§ ¦ M§ ¦ ⍉<t> ¦ <red>⍀<m> ¦ <and>⍀<m>>2 ¦ ⊖<m> ¦ <m><op><m> ¦ +\\<m> ¦ <m><op><s> ¦ (⍴M§)⍴1+,<m> ¦ 1⌽<m> ¦ {⌽⍵}¨<m>
s  <small> ¦ <small> ¦ ≢⎕ARG ¦ 2+≢⎕ARG
u  <red>/<t> ¦ <red>/,<t> ¦ <m> ¦ <m> ¦ ⍉<t> ¦ <t> ¦ <red>⌿<m> ¦ +/,<m> ¦ {+/,⍉⌈\\⍉⍵⌊<m>}¨⍳3 ¦ 2↑{1}<m> ¦ 0⌈⌈/<t> ¦ ,<t>
"""
# b is a whole number that is not negative, m is a modulus, and i is any whole number. b and i have the shape of A.
BOUND_RULES = """
b  <m>|<i> ¦ <m>|<i> ¦ <i> ⎕AND <top> ¦ <b> ⎕OR <b> ¦ <b> ⎕XOR <top> ¦ <right> ⎕SHIFT <i> ¦ <top>⌊0⌈<i> ¦ <grade><i>
b  <i><rel><i> ¦ ⎕POPCOUNT <i> ¦ <b>+<b> ¦ <b><ext><top> ¦ ⌊<b>÷<m> ¦ ⌈<b>÷<m> ¦ (2|<i>)<and>1⌊<b> ¦ (3|<i>)<and>2|<i>
b  <i>⍳<i> ¦ <ext>\\<b> ¦ ⌊0.5×<m>|<i> ¦ (<m>|<i>)*2 ¦ N§↑1↓<b> ¦ |<b>-<top> ¦ ⊃⌽(<m>,<m>)⊤<b> ¦ {⍵>9:<top> ⋄ 0⌈⍵}¨<i>
i  <b> ¦ <b> ¦ <b>-<b> ¦ <b>-<top> ¦ -<b> ¦ <b>×<small> ¦ <i><ext><i> ¦ <b>×<m>|<i> ¦ +/<b>∘.<op>1 0 1 ¦ ⌽<i> ¦ ×<i>
i  +\\<m>|<i> ¦ <top>@⎕IO⊢<i> ¦ {+/⍵}⌺3⊢<m>|<i> ¦ <i>[⎕IO+N§|<i>] ¦ ⌊0⌈⌈/(2|<b>)⍴<b> ¦ (1+<b>)|<i> ¦ ⎕AND/(2|<b>)⍴<b>
i  5 7 9[⎕IO+3|<i>] ¦ (⍳256)[⎕IO+255⌊<b>] ¦ (⍳256)[1+256|<i>] ¦ ×/(3|<b>)⍴2⌊<b> ¦ ⌊<i>÷<m>
v  A§ ¦ B§
d  <v>←<i> ¦ <v>←<b> ¦ <v>←<m>|<v>+<i> ¦ <v>+←1 ¦ <v>-←<b> ¦ <v>←<top>⌊<v>+<b> ¦ <v>[⎕IO+N§|<b>]<op>←<small>
d  <v>[⎕IO]←<top> ¦ (1↑<v>)←-<top> ¦ :If 2|J§ ⋄ <d> ⋄ :Else ⋄ <d> ⋄ :EndIf ¦ S§←<m>|S§+⊃<i> ¦ S§+←⊃<b>
"""
# n is a bounded integer of the shape of X, and u is a use of it. P and Q are matrices with rows of one length.
NARROW_RULES = """
n  X§ ¦ X§ ¦ Y§ ¦ <n><op><n> ¦ <n><op><small> ¦ ⌽<n> ¦ 1⌽<n> ¦ <mod>|<n> ¦ ⌊<n>÷<mod> ¦ <ext>\\<n> ¦ -<n> ¦ <n><rel><n>
u  <n> ¦ +/<n> ¦ +/,<n> ¦ 0⌈⌈/<n> ¦ (<n>>0)/<n> ¦ (3|<n>)/X§ ¦ 2↑<n> ¦ ¯1↓<n> ¦ <n>,<n> ¦ ⊃<n> ¦ ⍴X§ ¦ ≢X§ ¦ ⍋<n> ¦ ∪<n>
u  +⌿<n> ¦ <red>⌿<n> <n> <n> ¦ 1↓{1}<n> ¦ 2<red>/<n> ¦ X§[⎕IO] ¦ X§[⌽⍳≢X§] ¦ {+/,X§>⍵}¨⍳3 ¦ {⍵∊9|⍵}⍤1⊢<n> ¦ <n>×4E18
u  P§<red>.<op>Q§ ¦ Q§<red>.{|⍺-⍵}P§ ¦ +/(P§∘.-{1}Q§)*2 ¦ (P§>0)≠.∧Q§>0 ¦ 1+⍉P§ ¦ ⌈/⍉P§ ¦ {+/⍵+.×⍵}⍤2⊢P§ P§ ¦ 7 7⊤<n>
"""
# s is a scalar, v has three leaves, and p is an index of T. l is any vector, and g calls the recursion.
# Its statements are t, which change its caller's variables, and a, which do not.
RECURSION_RULES = """
s  <s><op><s> ¦ T§[<p>] ¦ T§[<p>] ¦ +/T§ ¦ +/<v> ¦ ⊃<v> ¦ M§[<p>;⎕IO] ¦ +/<l> ¦ +/OLD§ ¦ 7|<s>
v  <v><op><v> ¦ <v><op><s> ¦ ⌽<v> ¦ 3↑T§ ¦ 3↑<l> ¦ <s>,1↓<v> ¦ <s>,<s>,<s> ¦ <v><rel><s> ¦ 9|<v> ¦ <v>÷2 ¦ +\\<v>
l  T§ ¦ T§ ¦ ⌽T§ ¦ 1↓T§ ¦ T§+1 ¦ M§[<p>] ¦ ,M§ ¦ (T§>1)/T§ ¦ L ¦ L
p  ⎕IO+4|⍺ ¦ ⎕IO+4|⌊<s> ¦ ⎕IO
g  (⍺-1)∇<v> ¦ (⍺-1)∇<v> ¦ (⍺-2)F§ <v>
t  T§[<p>]←<s> ¦ T§[<p>]<op>←<s> ¦ T§[⎕IO+0 2 1]←<v> ¦ M§[<p>;⎕IO]←<s> ¦ C§+←1 ¦ X←<s> PUT§ <p> ¦ T§[<p>]←⊃<g>
a  X←<s> ¦ V←<v> ¦ L←<l> ¦ V←<v><op><g> ¦ X←+/<g> ¦ X←(+/<l>)+(⊃<g>)++/<l> ¦ 0=3|⌊<s>:<v>
"""


class Proofs(Program):
    """Units that share no names."""

    UNITS = 6

    def __init__(self, rng):
        super().__init__(rng)
        self.units = []
        for number in range(self.UNITS):
            self.units.append(self.unit().replace("§", str(number)))
            self.definitions = [it.replace("§", str(number)) for it in self.definitions]

    def fill(self, template, depth, **words):
        """A bare name loses its parentheses, as it may be assigned."""
        return re.sub(r"\((\w+§)\)", r"\1", self.from_grammar(self.RULES | words, self.LEAVES, template, depth))

    def length(self, choices):
        """A constant, or the same as only the run knows it."""
        return self.pick(["{}", "{}", "({}+≢⎕ARG)"]).format(self.pick(choices))


class Rectangles(Proofs):
    """Several uses of a costly array, which is a rectangle or nearly one."""

    RULES = read_rules(RECTANGLE_RULES, 1)
    LEAVES: ClassVar = {"r": ["+/<w>"], "e": ["<w>"]}

    def array(self):
        rank = self.pick([2, 2, 2, 3, 3, 4])
        values = self.pick(["1+", "¯3+", "0.125×", "4<"]) + f"9|101|{self.rng.randrange(2, 99)}×⍳97"
        counts = [0, 1, 2, 5, 9, 70, 1100] if rank == 2 else [0, 1, 2, 3, 40]
        inner = [self.length([0, 1, 2, 2, 3, 3, 4, 8, 17, 65] if rank == 2 else [0, 1, 2, 2, 3, 3]) for _ in range(3)]
        shape = self.length(counts)
        if self.rng.random() < 0.3:
            product = f"(97|⍳{shape})" + "".join(f"∘.+⍳{it}" for it in inner[: rank - 1])
            return self.pick(["", "0.125×"]) + product
        for length in inner[: rank - 1]:
            shape = f"({shape}⍴{length})"
        bend = self.pick(["", "", "", "", "0,", "⌽0,", "0,⌽0,", "1,", "{⍵×2|⍳⍴⍵}"])
        if self.rng.random() < 0.5:
            # The leaves stay delayed if there are just enough.
            count = f"{self.pick(['', '', '', '', '1+', '0⌈¯1+'])}+/,{bend}{shape}"
            values = values.replace("⍳97", f"⍳{count}")
        return f"({bend}{shape})⍴{values}"

    def unit(self):
        names, statements = ["M§"], []
        for name in ["W§", "X§"][: self.rng.randint(1, 2)]:
            statements.append(self.fill(f"{name}←<c>", 2, w=names[-2:]))
            names.append(name)
        results = [f"{name}§" for name in "ABCD"[: self.rng.randint(2, 4)]]
        statements += [self.fill(f"{name}←<u>", 2, w=names[1:]) for name in results]
        return " ⋄ ".join([f"M§←{self.array()}", *statements, show(*results)])


class Transposes(Rectangles):
    """Work between two transposes, and down the columns."""

    RULES = read_rules(TRANSPOSE_RULES, 1)
    LEAVES: ClassVar = {"t": ["⍉M§"], "m": ["M§"], "s": ["1"]}

    def unit(self):
        rows, width = self.length([0, 1, 2, 5, 20, 300]), self.length([0, 1, 3, 8, 16, 17, 40, 70])
        shape = self.pick(["", "", "", "", "", "", "0,", "⌽0,", "⌽20,"]) + f"{rows}⍴{width}"
        values = self.pick(["1+", "1+", "¯3+", "0.125×", "4<"]) + f"9|101|{self.rng.randrange(2, 99)}×⍳+/{shape}"
        matrix = self.pick([f"M§←({shape})⍴{values}", f"M§←({shape})⍴{values} ⋄ ⍞←''"])
        named = self.fill("T§←<t>", 1).replace("T§", "(⍉M§)").replace("(⍉M§)←", "T§←")
        return " ⋄ ".join([matrix, named, self.fill("A§←<u> ⋄ B§←<u>", 3), show("A§", "B§")])


class Bounded(Proofs):
    """Values at the edges of each width, which change in a loop, and then are indices, factors and moduli."""

    RULES = read_rules(BOUND_RULES, 1)
    LEAVES: ClassVar = {"i": ["A§", "B§", "A§+S§"], "b": ["K§", "<m>|A§", "<m>|B§"], "d": ["<v>+←1"]}

    def unit(self):
        widths = [self.pick([1, 2, 7, 8, 8, 8, 15, 16, 31, 32, 52, 53, 62, 63]) for _ in range(2)]
        edges = [min(2**width + step, 2**63 - 1) for width in widths for step in (-1, -1, 0, 1)]
        words = {"top": [spell(it) for it in edges], "m": [spell(it) for it in [*edges, 3, 7]]}
        words["right"] = [spell(it - 64) for it in widths] + ["¯1"]
        start = f"N§←{self.length([1, 3, 8, 70, 300, 5000])} ⋄ K§←3|⍳N§ ⋄ S§←0 ⋄ A§←<top>-K§ ⋄ B§←<m>|<top>-⍳N§"
        loop = f":For J§ :In ⍳{self.pick([1, 2, 5, 9])} ⋄ <d> ⋄ <d> ⋄ :EndFor"
        uses = "X§←<i> ⋄ Y§←<m>|<i> ⋄ Z§←(+/<m>|X§),⌈/X§"
        return self.fill(" ⋄ ".join([start, loop, uses, show("A§", "B§", "S§", "X§", "Y§", "Z§")]), 3, **words)


class Narrow(Rectangles):
    """Variables at the edges of each width, which pass from one region to the next, and products of short rows."""

    RULES = read_rules(NARROW_RULES, 1)
    LEAVES: ClassVar = {"n": ["X§", "Y§"]}

    def bounded(self, array):
        width = self.pick([2, 7, 8, 8, 15, 16, 16, 31, 32])
        low = self.pick([0, 0, -(2 ** (width - 1)), -(2 ** (width - 1)), -(2 ** (width - 1)) - 1])
        return f"{spell(low)}+{2**width}|{self.pick([1, -1, 2**width // 4 + 1]):d}×⌊¯4+{array}".replace("-", "¯")

    def unit(self):
        width = self.length([1, 2, 3, 8, 9, 24])
        rows = [f"({self.pick(['', '', '', '', '0,'])}{self.length([0, 1, 4, 9, 16, 40])}⍴{width})" for _ in range(2)]
        names = [f"X§←{self.bounded(self.array())}", f"Y§←{self.bounded('X§')}"]
        names += [f"{name}§←{self.bounded(f'{shape}⍴⍳97')}" for name, shape in zip("PQ", rows, strict=True)]
        uses = [self.fill(f"{name}§←<u>", 2) for name in "AB"]
        return " ⋄ ".join([*names, ":For J§ :In ⍳2 ⋄ :EndFor", *uses, show("A§", "B§")])


class Recursions(Proofs):
    """Recursions that pass short vectors, or change the leaves of their caller's arrays."""

    RULES = read_rules(RECURSION_RULES, 1)
    LEAVES: ClassVar = {"s": ["⍺", "X", "1", "2"], "v": ["⍵", "⍵", "V", "1 0 2"], "l": ["T§", "L"], "p": ["⎕IO+4|⍺"]}

    def unit(self):
        statements = self.RULES["a"] + self.RULES["t"] * self.pick([0, 1, 2])
        body = " ⋄ ".join(self.rng.choices(statements, k=self.rng.randint(1, 4)))
        result = self.pick(["<v><op><g>", "<g><op><v>", "⌽<g>", "<g>+<v>++/<l>", "<g>"])
        head = f"⍺≤0:⍵ ⋄ X←1 ⋄ V←⍵ ⋄ L←{self.pick(['T§', '⍳4'])}"
        self.definitions += ["PUT§←{T§[⍵]←⍺ ⋄ ⍵}", self.fill(f"F§←{{{head} ⋄ {body} ⋄ {result}}}", 2)]
        leaves = self.pick(["0", "0 1", "3 1 4 1 5", "3 1 4 1 5", "0.5 2"])
        tables = f"T§←{self.length([4, 5, 70])}⍴{leaves} ⋄ M§←{self.pick(['(4⍴3)', '1 3 2 70'])}⍴{leaves}"
        first = self.pick(["1 2 3", "1 2 3", "1 0 1", "0.5 1 2", "(3↑T§)"])
        call = self.pick(["3 F§ @", "4 F§ @", "(2 F§ @),(+/T§),3 F§ @", "{⍵ F§ @}¨⍳3"]).replace("@", first)
        return f"{tables} ⋄ OLD§←T§ ⋄ C§←0 ⋄ R§←{call} ⋄ {show('R§', 'T§', 'M§', 'OLD§', 'C§')}"


FAMILIES = {
    "rectangles": Rectangles,
    "transposes": Transposes,
    "bounded": Bounded,
    "narrow": Narrow,
    "recursions": Recursions,
}
