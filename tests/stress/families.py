"""The families of random programs. Each class makes one program from a random number generator."""

import re
from typing import ClassVar

from grammar import ARRAYS, COLUMNS, HOLE, IDIOMS, PASS_RULES, SCALARS, SCHEDULE_RULES, UPDATES, WORDS, read_rules

ARRAY_SWITCHES = [
    {},
    {"CARRIER_THREADS": "1", "CARRIER_PORTABLE": "1"},
    {"CARRIER_THREADS": "3", "CARRIER_THREAD_STRESS": "1"},
    {"CARRIER_DENSE_STRESS": "1"},
    {"CARRIER_NO_AVX512": "1", "CARRIER_GC_STRESS": "1"},
]
FILE_SWITCHES = [
    {},
    {"CARRIER_BATCH": "7"},
    {"CARRIER_BATCH": "97", "CARRIER_THREADS": "3", "CARRIER_THREAD_STRESS": "1", "CARRIER_DENSE_STRESS": "1"},
    {"CARRIER_BATCH": "300", "CARRIER_GC_STRESS": "1", "CARRIER_PORTABLE": "1"},
]


def spell(number):
    return str(number).replace("-", "¯")


def show(*names):
    return " ⋄ ".join(f"⎕TOJSON {name}" for name in names)


class Program:
    """`prelude` sets up the data. Each of `units` is one line, and sets all else that it reads."""

    switches = ARRAY_SWITCHES
    files: ClassVar = {}
    has_independent_units = True

    def __init__(self, rng):
        self.rng, self.pick = rng, rng.choice
        self.definitions = []
        self.prelude = [f"⎕RL←{rng.randrange(10**6)}"]
        self.prelude += self.pick([[], [], ["⎕IO←0"], ["⎕IO←0"], ["⎕IO←≢⎕ARG"]])
        self.prelude += self.pick([[], [], [], ["⎕CT←0"], ["⎕CT←1E¯9"]])

    def from_grammar(self, rules, leaves, template, depth):
        """Fills the holes from rules that have no kinds."""

        def fill(hole):
            name = hole[1]
            if name in WORDS:
                return self.pick(WORDS[name])
            is_leaf = name in leaves and (depth <= 0 or self.rng.random() < 0.2)
            text = self.from_grammar(rules, leaves, self.pick(leaves[name] if is_leaf else rules[name]), depth - 1)
            return text if name == "d" or text.isalnum() else f"({text})"

        return HOLE.sub(fill, template)

    def source(self, units):
        return "\n".join(self.definitions + self.prelude + units) + "\n"

    def oracle_units(self) -> list[str]:
        """The units as -O0 runs them."""
        return self.units

    def oracle_source(self, units: list[str]) -> str:
        return self.source(units)


class Arrays(Program):
    """Expressions and updates on long arrays."""

    LENGTHS: ClassVar = [4096, 4097, 4160, 5000, 6001, 8191, 8192, 8200, 9000, 16385, 33000, 70001]
    UNITS = 24
    AVOIDS: ClassVar = []
    RULES = ARRAYS
    has_independent_units = False
    KINDS: ClassVar = ["bbiiii", "bbiiiit", "biiift", "biff"]
    RANGES: ClassVar = [
        (0, 2),
        (0, 3),
        (0, 10),
        (-5, 6),
        (0, 128),
        (-128, 128),
        (0, 256),
        (-129, 129),
        (120, 136),
        (0, 1000),
        (-32768, 32768),
        (32700, 32800),
        (0, 65536),
        (-(2**31), 2**31),
        (2**31 - 50, 2**31 + 50),
        (7, 8),
        (-3, 0),
    ]

    def __init__(self, rng):
        super().__init__(rng)
        n = 200_000 if self.LENGTHS[0] > 4000 and rng.random() < 0.02 else self.pick(self.LENGTHS)
        columns = self.pick([c for c in (1, 2, 3, 4, 8, 12, 13, 16, 31, 47, 48, 64, 65, 100, 129, 401, 1025) if c <= n])
        mean = self.pick([c for c in (1, 2, 5, 20, 100, 700) if c <= n])
        hidden = self.pick(["", "+≢⎕ARG"])
        self.prelude += [
            f"N←{n}{hidden} ⋄ C←{columns}{hidden} ⋄ R←{-(-n // columns)}{hidden} ⋄ K←{n // mean}{hidden}",
            f"L←(?K⍴{2 * mean + 1})-⎕IO",
        ]
        self.kinds, self.names = self.pick(self.KINDS), {}
        self.units = [
            self.pick([self.expression] * 5 + [self.steps, self.update, self.siblings] * 2)() for _ in range(self.UNITS)
        ]

    def data(self, shape, kind):
        count = {"s": None, "v": "N", "m": "(R⍴C)", "r": "R", "c": "C", "g": "L", "k": "K"}[shape]

        def between(low, high):
            if not count:
                return spell(self.rng.randrange(low, high))
            return f"{spell(low)}+(?{count}⍴{high - low})-⎕IO"

        if kind == "b":
            return f"{self.pick([0, 1, 50, 50, 50, 90, 99, 100])}>{between(0, 100)}"
        if kind == "t":
            letters = self.pick(["ab ", "abcde ,~", "aébÿ ", "ab日é "])
            return f"'{letters}'[⎕IO+{between(0, len(letters))}]"
        if kind == "f":
            return f"0.125×{between(*self.pick([(-20, 20), (0, 3), (-4000, 4000)]))}"
        return between(*self.pick(self.RANGES))

    def variable(self, shape, kind):
        shape = {"w": "v", "a": self.pick("mg")}.get(shape, shape)
        names = self.names.setdefault(shape + kind, [])
        if not names or (len(names) < 3 and self.rng.random() < 0.3):
            names.append(f"{shape}{kind}{len(self.prelude)}")
            self.prelude.append(f"{names[-1]}←{self.data(shape, kind)}")
        return self.pick(names)

    def of(self, shape, kind, depth):
        if kind in "ny":
            kind = self.pick([k for k in self.kinds if kind == "y" or k != "t"])
        if kind != "x" and (depth <= 0 or self.rng.random() < 0.15):
            return self.variable(shape, kind)
        absent = [k for k in "ft" if k not in self.kinds + kind]
        unwanted = [f"{k}>" for k in absent] + self.AVOIDS
        choices = [it for it in self.RULES[shape + kind] if not any(part in it for part in unwanted)]
        template = self.pick(choices or self.RULES[shape + kind])
        return f"({self.fill(template, shape, kind, depth - 1)})"

    def fill(self, template, shape, kind, depth):
        def one(hole):
            if hole[1] in WORDS:
                return self.pick(WORDS[hole[1]])
            own_shape, own_kind = hole[1]
            if own_shape == "S":  # It must conform to a hole of the same shape.
                own_shape = "s" if shape in "wa" or self.rng.random() < 0.3 else shape
            own_shape, own_kind = own_shape.replace("*", shape), own_kind.replace("*", kind)
            return self.of(own_shape, own_kind, depth - (own_shape == "s" != shape) - self.pick([0, 0, 1]))

        return HOLE.sub(one, template)

    def expression(self):
        return show(self.of(self.pick("svvvwwwmmrcgkaa"), "y", self.pick([1, 2, 2, 3, 3, 4])))

    def steps(self):
        """Named values, which later steps and units use. They are assigned together, or not at all."""
        shape, kind = self.pick("vvvmmg"), self.pick(self.kinds)
        first, name = self.of(shape, kind, 2), self.variable(shape, kind)
        saved, self.names[shape + kind] = self.names[shape + kind], ["T"]
        second, third = self.of(shape, kind, 2), self.of(self.pick("swa"), kind, 2)
        made_since = self.names[shape + kind][1:]
        self.names[shape + kind] = saved + [it for it in made_since if it not in saved]
        return f"T←{first} ⋄ T2←{second} ⋄ T3←{third} ⋄ {name}←T2 ⋄ {show('T3', name)}"

    def siblings(self):
        """A costly matrix with several uses, which may share a loop or have it stored."""
        shape = self.pick("mg")
        costly = self.pick(["(|<*n>)*0.5", "{+/⍳5|⍵}⍤0⊢<*i>", "(<*i>*2)-7|<Si>", "<grade><*i>", "÷1+|<*n>", "+\\<*i>"])
        uses = [
            "<ext>/T",
            "<ext>/T×<*i>",
            "+/T><*i>",
            "+/⌊T",
            "+/,⌊T",
            "<ext>/,T",
            "⊃T",
            "⌽T",
            "(⌊T)+.×<*i>",
            "⊃<grade>T",
            "<and>/T<rel><Si>",
            "T-⍤0⊢0⌈⌈/T",
            "<small>↑T",
            "+⌿3↑⌊T",
        ]
        names = ["T1", "T2", "T3", "T4"][: self.rng.randint(2, 4)]
        lines = [f"T←{costly}"] + [f"{name}←{self.pick(uses)}" for name in names]
        return f"{self.fill(' ⋄ '.join(lines), shape, 'i', 1)} ⋄ {show(*names)}"

    def update(self):
        shape, kind = self.pick("vvvmmg"), self.pick(self.kinds)
        templates = UPDATES[shape] + UPDATES.get(shape + kind, []) * 2
        change = self.fill(self.pick(templates), shape, kind, 1)
        alias = self.pick(["O←A", "O←A", "O←0", "O←,A", "O←1↓A", "O←⌽A"])
        return f"A←{self.of(shape, kind, self.pick([0, 1]))} ⋄ {alias} ⋄ {change} ⋄ {show('A', 'O')}"


class Short(Arrays):
    """The same on short arrays, where lengths are constants and loops have only their tails."""

    LENGTHS: ClassVar = [10, 11, 16, 17, 31, 33, 64, 65, 130, 257, 700]
    UNITS = 30


class Extremes(Arrays):
    """The same on integers that overflow or that a float would round."""

    LENGTHS: ClassVar = [12, 70, 300, 4100, 5000]
    KINDS: ClassVar = ["biiii"]
    RANGES: ClassVar = [
        (0, 3),
        (-5, 6),
        (2**53 - 4, 2**53 + 4),
        (2**62 - 3, 2**62 + 3),
        (2**63 - 9, 2**63 - 1),
        (-(2**63) + 1, -(2**63) + 9),
        (-(2**31), 2**31),
        (3037000490, 3037000510),
        (-(2**45), 2**45),
        (0, 300),
    ]


class Floats(Arrays):
    """The same on floats that are huge, tiny, nearly equal or nearly whole. Their sums depend on the order, and are left out."""

    LENGTHS: ClassVar = [12, 70, 300, 300, 4100]
    KINDS: ClassVar = ["bifff"]
    AVOIDS: ClassVar = ["+/<", "+/,", "+\\<", "<red>", "+.×", "<total>"]
    RULES = (
        ARRAYS
        | {
            shape + "f": ARRAYS[shape + "f"]
            + [
                "<*f>÷<Sf>",
                "<Sf>|<*f>",
                "(|<*f>)*0.5",
                "*9⌊<*f>",
                "⍟1+|<*f>",
                "1○<*f>",
                "¯3○<*f>",
                "(|<*f>)*4|<Sf>",
                "<*f>×<Sf>",
                "{⍵<1:⍵ ⋄ ÷⍵}¨<*f>",
                "<*f>⌈<Sf>",
                "⌊<*f>",
                "<*f>-⌈<Sf>",
            ]
            for shape in "svwmrcgka"
        }
        | {"vi": ARRAYS["vi"] + ["+⌿⍉<vf>∘.<rel>40↑<wf>", "{+/⍵∘.<rel>⍵[⍳9]}<vf>", "<wf>⍳<vf>", "<grade><vf>"] * 4}
    )
    POOLS: ClassVar = [
        "(⌈/⍬),(⌊/⍬),0 1 ¯2.5 1E308",
        "1+4E¯14×⍳9",
        "0 5E¯324 ¯5E¯324 1E¯300 2.3E¯308,¯1×0.5×0",
        "(⍳5)+1E¯13×¯2 ¯1 0.5 1 9",
        "0.1×⍳30",
        "1E15+0.125×⍳20",
        "(2*53)+¯2 ¯1 0 2 4 0.5",
        "0 1 1E¯14 0.99999999999999 1.0000000001",
        "¯1 1 0.5×2*63",
    ]

    def data(self, shape, kind):
        if kind != "f":
            return super().data(shape, kind)
        return f"{{⍵[⎕IO+(≢⍵)|{super().data(shape, 'i')}]}}{self.pick(self.POOLS)}"


class Idioms(Program):
    """Phrases that have shortcuts, bent by datum ranks, first axes and arguments of unexpected ranks."""

    VALUES: ClassVar = [
        "2",
        "(,1)",
        "⍬",
        "1 2 1 2",
        "3 1 2 2 0 1 3 3 1 2 0 0",
        "1 0 0 1",
        "0.5 2 0.5 2",
        "'abab'",
        "(1 2)(1 2)(3 0)(3 0)",
        "(1 2 1)⍬(3 0)(,2)",
        "(4⍴4)⍴1 0 0 1 1",
        "'ab' 'ba' 'ab' ''",
        "(2 2⍴⍳4)(2 2⍴⍳4)(2 2⍴3 0)(2 2⍴1)",
        "0⍴{1}(1 2)(3 4)",
    ]
    UNITS = 150
    FIRST_AXIS: ClassVar = {"/": "⌿", "\\": "⍀", "⌽": "⊖"}

    def __init__(self, rng):
        super().__init__(rng)
        self.prelude += [f"D{number}←{value}" for number, value in enumerate(self.VALUES)] + ["E←1+≢⎕ARG"]
        self.units = [self.unit() for _ in range(self.UNITS)]

    def bend(self, match):
        glyph, is_operand = match[0], match.string[match.end() :].startswith(("/", "\\", "."))
        if is_operand or self.rng.random() > 0.25:
            return glyph
        if glyph in self.FIRST_AXIS and self.rng.random() < 0.7:
            return self.FIRST_AXIS[glyph]
        return glyph + self.pick(["{1}", "{1}", "{1}", "{2}", "¨", "⍤1∘⊢", "⍤0∘⊢", "⍤2∘⊢"])

    def phrase(self, inner=None):
        text = re.sub(r"[⍋⍒⊇↑↓⊃⌽⍳⍴=/\\⍷⌈⌊,∊∪≠~⍉≢⊆⊂⌸+⌷](?!←|V\)←)", self.bend, self.pick(IDIOMS))
        numbers = [self.pick([3, 3, 3, 4, 5, 8, 8, self.rng.randrange(len(self.VALUES))]) for _ in "ABK"]
        names = {name: f"D{number}" for name, number in zip("ABK", numbers)}
        names |= {"N": self.pick(["1", "2", "¯2", "0", "E", "(E+4)"])} | ({self.pick("AAK"): inner} if inner else {})
        return re.sub(r"(?<![⎕A-Z])[ABKN]", lambda name: f" {names[name[0]]} ", text)

    def unit(self):
        value = self.pick([None, None, "T"])
        start = f"T←{self.phrase()} ⋄ " if value else ""
        return start + show(self.pick(["{}", "{}", "{}", "{}", "{{Z←⍵ ⋄ {}}}0"]).format(self.phrase(value)))


class Loops(Program):
    """Scalar loops, at the top level and in functions that run for each row."""

    RULES = SCALARS
    LEAVES: ClassVar = {
        "e": ["X", "Y", "Z", "J", "<small>"],
        "p": ["⎕IO+16|J"],
        "q": ["X<rel>Y", "2|J"],
        "u": ["⌽U"],
        "d": ["X←Y+1", "Z-←1", "Y←J"],
    }

    def __init__(self, rng):
        super().__init__(rng)
        self.prelude.append("ROWS←(?150⍴30)⍴¯9+?999⍴40")
        self.units = [self.pick([self.at_top, self.at_top, self.procedure])(number) for number in range(7)]

    def loop(self, rounds):
        body = " ⋄ ".join(self.from_grammar(self.RULES, self.LEAVES, "<d>", 3) for _ in range(self.rng.randint(2, 5)))
        return self.pick(
            [
                f":For J :In ⍳{rounds} ⋄ {body} ⋄ :EndFor",
                f"J←0 ⋄ :While J<{rounds} ⋄ J+←1 ⋄ {body} ⋄ :EndWhile",
                f"J←0 ⋄ :Repeat ⋄ J+←1 ⋄ {body} ⋄ :Until J≥{rounds}",
            ]
        )

    def start(self):
        values = [self.pick(["0", "1", "3", "¯7", "0.5", "100"]) for _ in "XYZ"]
        return "X←{} ⋄ Y←{} ⋄ Z←{} ⋄ U←{} ⋄ S←(3⍴3)⍴1 0 2 5".format(
            *values, self.pick(["1 2 3", "0 1 0", "3⍴0", "0.5 1 2"])
        )

    def at_top(self, number):
        vectors = ["16⍴0", "⍳20", "300⍴1 0", "5000⍴⍳100", "0.5×⍳16", "3|⍳4200"]
        line = f"{self.start()} ⋄ P←{self.pick(vectors)} ⋄ Q←{self.pick(vectors + ['P'])} ⋄ O←{self.pick('0P')} ⋄ "
        line += f"{self.loop(self.pick([3, 20, 20, 150]))} ⋄ {show(*'XYZUSPQO')}"
        return re.sub(r"(?<![A-Za-z⎕:])([XYZUPQOJHMSG])(?![A-Za-z])", rf"\g<1>{number}", line)

    def procedure(self, number):
        result, rank = self.pick([("X+Y+Z", 0), ("X,Y,Z,U,,S", 1), ("P,Q", 1), ("U", 1)])
        self.definitions += [
            f"∇R:{rank}:0←F{number} V:1:0;X;Y;Z;U;S;P;Q;J;G;H",
            f"{self.start()} ⋄ P←V,⍳16 ⋄ Q←{self.pick(['P', '16↑V', '16⍴0', '200⍴V'])}",
            self.loop(self.pick(["5", "≢V", "12"])),
            f"R←{result}",
            "∇",
        ]
        return show(f"F{number} ROWS")


class Troubles(Loops):
    """Loops that fail half-way, overflow, change type, and call functions that see or change their variables."""

    RULES = SCALARS | {
        "e": SCALARS["e"]
        + [
            "6÷<e>",
            "P[⌊<e>]",
            "X×2*61",
            "{⍵+X}<e>",
            "{Y+←1 ⋄ ⍵-Y}<e>",
            "{0::Z ⋄ 4÷⍵}<e>",
            "{P[<p>]←⍵ ⋄ ⊃P}<e>",
            "{A←⍵ ⋄ 0::A ⋄ A+←1 ⋄ Q[⌊A]}<e>",
            "+/{⍵>Z:⍵ ⋄ X}¨U",
            "+/⍳3",
            "(Z←<e>)",
            "⊃⍸0=P",
            "<e>×1E300",
            "1=1+1E¯11×<e>",
            "({⍵+J}⍣(3|J))<e>",
            "M[⎕IO+4|J;⌊<e>]",
            "+/M[⎕IO+4|⌊<e>]",
        ]
        * 2,
        "d": SCALARS["d"]
        + [
            ":Trap 0 ⋄ <d> ⋄ <d> ⋄ :Else ⋄ <d> ⋄ :EndTrap",
            "⎕IO←2|J",
            "⎕CT←1E¯10×2|J",
            "<x>←'a'",
            "<x>←U",
            ":If <q> ⋄ :Leave ⋄ :EndIf",
            "P[<p>]←'é'",
            "U←U,<e>",
            "M[⎕IO+4|J],←<e>",
            "M[⎕IO+4|⌊<e>]←<u>",
            "M[⎕IO+4|J;⌊<e>]<op>←<e>",
            ":For H :In M[⎕IO+4|J] ⋄ <x>+←H ⋄ <d> ⋄ :EndFor",
            "M←⊖M",
        ]
        * 2,
    }

    def loop(self, rounds):
        return (
            f"M←(1 2 3)(4 5)⍬(0 1 0 1) ⋄ :Trap 0 ⋄ {super().loop(min(rounds, 20))} ⋄ :Else ⋄ ⎕EM ⋄ :EndTrap ⋄ ⎕TOJSON M"
        )

    procedure = Loops.at_top


class Files(Program):
    """Work on a file's rows, which goes in batches unless there is a `:Trap`."""

    switches = FILE_SWITCHES
    LEAVES: ClassVar = {"t": ["KEY", "NOTE"], "i": ["NUM"], "f": ["VAL"], "m": ["MASK"]}

    def __init__(self, rng):
        super().__init__(rng)
        keys = self.pick([["a", "b", "ab"], ["a", "é", "日", "", "ab", "a b"], [f"k{n}" for n in range(40)]])
        values = self.pick([["0", "-0.0", "1", "1.0", "2.5", "-3"], ["1", "2", "7"] * 9 + ["0.125"], ["-1.5", "4.25"]])
        rows = [
            f"{self.pick(keys)},{rng.randint(-3, 12)},{self.pick(values)},{self.pick(['', '4', 'NA', '1.5'])},"
            f'{self.pick([0, 127, 128, -40000, 2**31])},"{self.pick(["a", "", "b,a", "aab", "é"])}"\n'
            for _ in range(self.pick([0, 1, 2, 9, 60, 60, 400, 6000]))
        ]
        self.files = {"in.csv": "key,num,val,opt,big,note\n" + "".join(rows)}
        fields = "'key:text' 'num:number' 'val:number' 'opt?:number' 'big:number' 'note:text'"
        self.units = [self.unit(fields) for _ in range(6)]

    def unit(self, fields):
        mask = self.pick(["NUM>4", "NUM>99", "VAL≠0", "0=2|NUM"])
        results = [self.from_grammar(COLUMNS, self.LEAVES, "<r>", 3) for _ in range(self.rng.randint(1, 3))]
        source = self.pick(
            [f"(KEY NUM VAL OPT BIG NOTE)←{fields} ⎕TABLE ⎕READ 'in.csv'"] * 2
            + [
                (
                    "T←1↓{2}',' ⎕CSV ⎕READ 'in.csv' ⋄ KEY←T[;⎕IO] ⋄ NUM←⎕NUM T[;⎕IO+1] ⋄ VAL←⎕NUM T[;⎕IO+2] ⋄ BIG←⎕NUM T[;⎕IO+4] ⋄ "
                    "NOTE←T[;⎕IO+5] ⋄ OPT←(⍪0 ⎕NUM T[;⎕IO+3])~0"
                )
            ]
        )
        poured = self.pick(["", "", self.from_grammar(COLUMNS, self.LEAVES, "<z> ⋄ ", 3)])
        return f"{source} ⋄ MASK←{mask} ⋄ {poured}{show(*results)}"

    def source(self, units):
        # A branch ends a block, so that each unit reads its own stream.
        return super().source([f"{unit} ⋄ :If 0<≢⎕ARG ⋄ 0 ⋄ :EndIf" for unit in units])


class Schedules(Program):
    """Assignments, calls and effects between the uses of a file's rows, which must keep their order."""

    switches = FILE_SWITCHES[:2]
    RULES = read_rules(SCHEDULE_RULES, 1)
    LEAVES: ClassVar = {"r": ["X", "Y", "Z"], "s": ["A", "B", "<small>", "≢X"]}

    def __init__(self, rng):
        super().__init__(rng)
        self.files = {"in.csv": "x\n" + "".join(f"{rng.randrange(10)}\n" for _ in range(self.pick([2, 5, 12])))}
        self.definitions = [
            "TWICE←{T←⍵+A ⋄ T+T} ⋄ BUMP←{B+←1 ⋄ ⍵+B}",
            "∇R←TOTAL",
            "R←+/Y",
            "∇",
            "∇RESET N",
            "A←N ⋄ Z←Z+N",
            "∇",
            "∇R←SHIFTED N;⎕IO",
            "⎕IO←0 ⋄ R←1 5⍸N",
            "∇",
        ]
        self.units = [self.unit() for _ in range(6)]

    def unit(self):
        start = (
            "⎕IO←1 ⋄ ⎕PP←10 ⋄ ⎕CT←1E¯13 ⋄ ⎕RL←7 ⋄ '' ⎕WRITE 'out' ⋄ A←1 ⋄ B←2 ⋄ V←3 1 4 ⋄ X←'x:number' ⎕TABLE ⎕READ 'in.csv' ⋄ "
            + self.pick(["Y←X ⋄ Z←X", "Y←X+1 ⋄ Z←2|X"])
        )
        body = " ⋄ ".join(self.from_grammar(self.RULES, self.LEAVES, "<d>", 3) for _ in range(self.rng.randint(3, 8)))
        made = {"W": "W←⍕⍪2|X", "M": "M←X∘.+0 7", "G": "G←=2|X"}
        needed = [statement for name, statement in made.items() if re.search(rf"\b{name}\b", body)]
        return " ⋄ ".join([start, *needed, body, "A,B,V", ":If 0<≢⎕ARG ⋄ 0 ⋄ :EndIf"])


class FileIdioms(Idioms):
    """The bent phrases on the columns of a file."""

    switches = FILE_SWITCHES
    UNITS = 70

    def __init__(self, rng):
        super().__init__(rng)
        rows = [
            f"{rng.randrange(3)},{rng.randrange(4)},{self.pick(['ab', 'ba', '', 'é'])}\n"
            for _ in range(self.pick([0, 1, 4, 4, 12]))
        ]
        self.files = {"in.csv": "a,b,c\n" + "".join(rows)}
        self.prelude += [
            "(D3 D4 D11)←'a:number' 'b:number' 'c:text' ⎕TABLE ⎕READ 'in.csv'",
            "D5←D3>0 ⋄ D6←D4÷2 ⋄ D7←⊃D11 ⋄ D8←D3∘.+0 1 ⋄ D9←⍳D4 ⋄ D10←D8>1 ⋄ D12←D8∘.×1 2",
        ]


class Passes(Program):
    """Statements that the array passes rewrite, at the top level and in functions."""

    RULES = read_rules(PASS_RULES, 1)
    LEAVES: ClassVar = {"v": ["X", "Y", "Z", "Z", "3 1 2"], "s": ["A", "B", "2", "3"], "d": ["A+←1", "⎕←B"]}
    START = "⎕IO←1 ⋄ X←3 1 4 1 5,⍳≢⎕ARG ⋄ Y←2 7 1 8 2 ⋄ Z←⌽⍳5 ⋄ A←2 ⋄ B←5 ⋄ N←0"

    def __init__(self, rng):
        super().__init__(rng)
        self.prelude = ["K←4"]
        self.definitions = [
            "TWICE←{2×⍵} ⋄ INNER←{H←TWICE ⍵ ⋄ {⍵+H}1} ⋄ FAILS←{12÷TWICE ⍵-3} ⋄ ADD←{R←⍺,⍵ ⋄ R}",
            "SET←{R←⍺ ⋄ R[⎕IO]←⍵ ⋄ R} ⋄ LOUD←{3=⊃⍵:⎕←⍵ ⋄ ⍵+1} ⋄ SAFE←{0::⍵ ⋄ 12÷⍵-2}",
            "CHECKED←{9<⊃⍵:⎕SIGNAL 'large' ⋄ ⍵-1} ⋄ TICK←{N+←1 ⋄ ⍵>4:⍵ ⋄ N+⍵}",
            "DEEP←{N+←1 ⋄ ⍵≤0:N ⋄ 1+12÷(∇⍵-1)-4}",
            "∇R←HEADED X;Y\nY←X+1 ⋄ R←Y×K\n∇",
            "∇R←TALLY V\n:If 4=⊃V ⋄ N+←1 ⋄ :EndIf ⋄ R←V+N\n∇",
            "∇R←NEXT\nN+←1 ⋄ R←0\n:If 0≠3|⌊N ⋄ R←1+NEXT ⋄ :EndIf\n∇",
            "∇LOG V\nB←B+V\n∇",
        ]
        self.units = [self.unit(number) for number in range(12)]

    def unit(self, number):
        statements = [self.from_grammar(self.RULES, self.LEAVES, "<d>", 3) for _ in range(self.rng.randrange(2, 6))]
        body = " ⋄ ".join([self.START, *statements, show(*"XYZABN")])
        if self.rng.random() < 0.5:
            return body
        own = "".join(f";{name}" for name in "XYZABNIJT" if self.rng.random() < 0.7)
        self.definitions.append(f"∇UNIT{number}{own}\n{body}\n∇")
        return f"UNIT{number}"


FAMILIES = {
    "arrays": Arrays,
    "short": Short,
    "extremes": Extremes,
    "floats": Floats,
    "idioms": Idioms,
    "loops": Loops,
    "troubles": Troubles,
    "files": Files,
    "schedules": Schedules,
    "file-idioms": FileIdioms,
    "passes": Passes,
}
