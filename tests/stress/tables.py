"""The family of random programs on records and tables.

Records are split into their fields before any pass, at -O0 too. So each statement here is written twice: with records,
and for the oracle with a variable for each field. The oracle compares records by one integer for each.
"""

import random
from collections.abc import Callable
from typing import NamedTuple

from families import FILE_SWITCHES, Program


class Field(NamedTuple):
    """`label` is as a record declares it. `rank` is that of one record's value, and `column` makes N of them."""

    name: str
    label: str
    rank: int
    column: str
    # A new value from the old one, which stands at the @.
    change: str


FIELDS = [
    Field("a", "a", 0, "?N⍴5", "1+7|3×@"),
    Field("b", "b", 0, "0.25×?N⍴9", "-@"),
    Field("c", "c", 1, "('ab' \"b\" '' 'žu')[?N⍴4]", "⌽@"),
    Field("d", "d", 1, "(3|?N⍴3)⍴?9⍴3", "@,2"),
    Field("e", "e?", 1, "(2|?N⍴2)⍴?9⍴3", "@+1"),
    Field("f", "f", 0, "2|?N⍴2", "~@"),
]
# Of T and U. `§` stands for the field's datum rank, and I and B are indices and a mask for T.
REARRANGEMENTS = [
    "⌽§T",
    "⊖T",
    "2⌽§T",
    "3↑§T",
    "¯9↑§T",
    "1↓§T,§U",
    "(B/§T),§U",
    "U,§B⌿T",
    "(B,1)/§T,§⊃§U",
    "T[I]",
    "I⊇§T",
    "7⍴§T",
    ",§T⍪§⌽§T",
    ",§⍉§(2⍴3)⍴§T",
    ",/§T[=B]",
    "⊃§T[=B]",
    "U,§,§B⊆§T",
    "(1,0,1)\\§2↑§T",
    "T[⎕IO] (⊃§U)",
    "⌽§⍣3⊢T",
]
# Of T and U, or of their keys.
COMPARISONS = ["⍋T", "⍒T", "≠T", "=T", "T⍳U", "U∊T", "T=⌽T", "T<⌽T", "T≥⊃U", "T≡⌽⌽T", "T≡U", "T[⍋T]⍸U", "(2↑U,U)⍷T"]
# Each with the positions in T,U of the records that it keeps.
SIFTINGS = [("∪T", "⍸≠KT"), ("(T~U),U", "⍸(~KT∊KU),KU=KU"), ("(T∩U),U", "⍸(KT∊KU),KU=KU"), ("T∪U", "⍸(KT=KT),~KU∊KT")]

# A statement with records, and the same without.
Pair = tuple[str, str]


def datum(field: Field) -> str:
    return f"{{{field.rank}}}" if field.rank else ""


def split(template: str, field: Field) -> str:
    """An expression in T and U, as it is for one field."""
    return template.replace("T", f"T{field.name}").replace("U", f"U{field.name}").replace("§", datum(field))


def rearranged(template: str, field: Field) -> str:
    """The same, where a fill of a field with `?` is missing."""
    if field.label == field.name or "↑" not in template:
        return split(template, field)
    is_real = template.replace("§", "").replace("T", f"((≢T{field.name})⍴1)")
    return f"(({is_real})×⍴{split(template, field)})↑{split(template, field)}"


class Tables(Program):
    """Rearrangements, comparisons, changes, calls and loops on two tables, which are never empty."""

    switches = FILE_SWITCHES

    def __init__(self, rng: random.Random) -> None:
        super().__init__(rng)
        self.fields = [FIELDS[0], *rng.sample(FIELDS[1:], rng.randrange(1, 4))]
        rng.shuffle(self.fields)
        rows = [f"{rng.randrange(5)},{self.pick(['ab', 'b', 'žu'])},{rng.randrange(99)}" for _ in range(60)]
        self.files = {"in.csv": "\n".join(["a,c,n", *rows, ""])}
        for table in "PQ":
            self.prelude.append(f"N←{self.pick([1, 2, 7, 40, 300, 1500])}")
            self.prelude += [f"{table}{field.name}←{field.column}" for field in self.fields]
        self.record_definitions: list[str] = []
        pairs = [self.unit() for _ in range(6)] + [self.file_unit()]
        self.units, self.split_units = [own for own, _ in pairs], [other for _, other in pairs]

    def oracle_units(self) -> list[str]:
        return self.split_units

    def oracle_source(self, units: list[str]) -> str:
        return super().source(units)

    def source(self, units: list[str]) -> str:
        return super().source(self.record_definitions + units)

    def each(self, statement: Callable[[Field], str]) -> str:
        return " ⋄ ".join(map(statement, self.fields))

    def record(self, value: Callable[[Field], str]) -> str:
        return "(" + self.each(lambda field: f"{field.label}:{value(field)}") + ")"

    def table(self, name: str, columns: str, order: list[Field]) -> Pair:
        """Only a record's own value can be declared as missing, so such a table is made a record at a time."""
        if any(field.label != field.name for field in order) or self.rng.random() < 0.3:
            fields = " ⋄ ".join(f"{field.label}:{columns}{field.name}[⍵]" for field in order)
            made = f"{{({fields})}}¨⍳≢{columns}a"
        else:
            made = "⍉(" + " ⋄ ".join(f"{field.name}:{columns}{field.name}" for field in order) + ")"
        return f"{name}←{made}", self.each(lambda field: f"{name}{field.name}←{columns}{field.name}")

    def unit(self) -> Pair:
        steps = [self.rearrange, self.rearrange, self.compare, self.sift, self.change, self.call, self.loop, self.group]
        pairs = [self.table("T", "P", self.fields), self.table("U", "Q", self.fields)]
        for _ in range(self.rng.randrange(1, 5)):
            choices = "I←⎕IO+(≢@)|3×⍳5 ⋄ B←0≠3|⍳≢@"
            pairs += [(choices.replace("@", "T"), choices.replace("@", "Ta")), self.pick(steps)()]
        # A field that is not shown may be dropped from all the work before.
        shown = [(table, field.name) for table in "TU" for field in self.fields if self.rng.random() < 0.6]
        pairs += [(f"⎕TOJSON {table}.{name}", f"⎕TOJSON {table}{name}") for table, name in [*shown, ("T", "a")]]
        return " ⋄ ".join(own for own, _ in pairs), " ⋄ ".join(other for _, other in pairs)

    def rearrange(self) -> Pair:
        template, target = self.pick(REARRANGEMENTS), self.pick("TTU")
        return (
            f"{target}←{template.replace('§', '')}",
            self.each(lambda field: f"{target}{field.name}←{rearranged(template, field)}"),
        )

    def keys(self) -> str:
        """Sets KT and KU. Each field gives a digit: the place of its value among those of both tables."""
        digit = "X←T,§U ⋄ K←(K×1+≢X)+X[⍋§X]⍳§X"
        return f"K←0 ⋄ {self.each(lambda field: split(digit, field))} ⋄ KT←(≢Ta)↑K ⋄ KU←(≢Ta)↓K"

    def compare(self) -> Pair:
        template = self.pick(COMPARISONS)
        return f"⎕TOJSON {template}", f"{self.keys()} ⋄ ⎕TOJSON {template.replace('T', 'KT').replace('U', 'KU')}"

    def sift(self) -> Pair:
        own, places = self.pick(SIFTINGS)
        return f"T←{own}", f"{self.keys()} ⋄ J←{places} ⋄ " + self.each(lambda field: split("T←(T,§U)[J]", field))

    def change(self) -> Pair:
        field = self.pick(self.fields)
        name, new = field.name, field.change.replace
        copy = self.each(lambda other: split("U←T", other))
        some = f"T{name}[I]←{new('@', f'T{name}[I]')}"
        return self.pick(
            [
                (f"T.{name}←{new('@', f'T.{name}')}", f"T{name}←{new('@', f'T{name}')}"),
                (f"T.{name}[I]←{new('@', f'T.{name}[I]')}", some),
                (f"U←T ⋄ T[I].{name}←{new('@', f'T[I].{name}')}", f"{copy} ⋄ {some}"),
                ("T.a[I]+←1 ⋄ U.a×←2", "Ta[I]+←1 ⋄ Ua×←2"),
                ("T[I]←5⍴U", self.each(lambda other: split("T[I]←5⍴§U", other))),
                ("T,←⊃U", self.each(lambda other: split("T←T,§⊃§U", other))),
                (f"W←T ⋄ W.new←⌽{datum(field)}T.{name} ⋄ ⎕TOJSON (⌽W).new", f"⎕TOJSON T{name}"),
            ]
        )

    def call(self) -> Pair:
        changed = self.each(lambda field: f"T{field.name}←{field.change.replace('@', f'T{field.name}')}")
        body = self.record(lambda field: field.change.replace("@", f"⍵.{field.name}"))
        name = f"F{len(self.record_definitions)}"
        joined = self.each(lambda field: split("T←U,§⌽§T", field))
        definition, own, other = self.pick(
            [
                (f"{name}←{{{body}}}", f"T←{name}¨T", changed),
                (f"{name}←{{⍵.a>2:{body} ⋄ {body}}}", f"T←{name}⍤0⊢T", changed),
                (f"{name}←{{⍺,⌽⍵}}", f"T←U {name} T", joined),
                (f"∇R←X {name} Y;Z\nZ←⌽Y ⋄ R←X,Z\n∇", f"T←U {name} T", joined),
                (f"{name}←{{⍺=0:⍵ ⋄ (⍺-1)∇1⌽⍵}}", f"T←3 {name} T", self.each(lambda it: split("T←3⌽§T", it))),
                (f"{name}←{{⍺.a-⍵.a}}", f"⎕TOJSON T[I]∘.{name} 3↑U", "⎕TOJSON Ta[I]∘.-3↑Ua"),
                (f"{name}←{{⍺.a×⍵}}", f"⎕TOJSON T {name}¨B", "⎕TOJSON Ta×B"),
            ]
        )
        self.record_definitions.append(definition)
        return own, other

    def loop(self) -> Pair:
        grow = self.each(lambda field: split("U←U,§M/§T[I]", field))
        return self.pick(
            [
                (":For R :In T[I] ⋄ :If R.a>1 ⋄ U,←R ⋄ :EndIf ⋄ :EndFor", f"M←Ta[I]>1 ⋄ {grow}"),
                ("S←0 ⋄ :For R :In T ⋄ S+←R.a ⋄ :EndFor ⋄ ⎕TOJSON S", "⎕TOJSON +/Ta"),
                (
                    ":For J :In I ⋄ R←T[J] ⋄ R.a+←1 ⋄ T[J]←R ⋄ :EndFor",
                    ":For J :In I ⋄ Ta[J]+←1 ⋄ :EndFor",
                ),
                (
                    ":For J :In ⍳3 ⋄ V←T ⋄ T←U ⋄ U←V ⋄ :EndFor",
                    self.each(lambda field: split("X←T ⋄ T←U ⋄ U←X", field)),
                ),
            ]
        )

    def group(self) -> Pair:
        field = self.pick(self.fields)
        name, rank = field.name, datum(field)
        totals = f"G←T.{name}{{(key:⍺ ⋄ n:≢⍵ ⋄ sum:+/⍵.a)}}⌸T ⋄ ⎕TOJSON G.key ⋄ ⎕TOJSON G.n ⋄ ⎕TOJSON G.sum"
        return self.pick(
            [
                (totals, f"J←={rank}T{name} ⋄ ⎕TOJSON ∪{rank}T{name} ⋄ ⎕TOJSON ⍴J ⋄ ⎕TOJSON +/Ta[J]"),
                ("⎕TOJSON T{+/⍵}⌸T.a", f"{self.keys()} ⋄ ⎕TOJSON +/Ta[=KT]"),
                (f"T←T.{name}{{⊃⌽⍵}}⌸T", f"J←⊃⌽={rank}T{name} ⋄ " + self.each(lambda it: split("T←T[J]", it))),
            ]
        )

    def file_unit(self) -> Pair:
        """A table that may stream from its file, beside its columns, each read alone."""
        columns = {"a": "a:number", "c": "c:text", "n": "n:number"}
        own, other = self.pick(
            [
                ("+/D.n×D.a", "+/Dn×Da"),
                ("((D.a>1)/D).c", "(Da>1)⌿Dc"),
                ("(D.c{(k:⍺ ⋄ s:+/⍵.n)}⌸D).s", "Dc{+/⍵}⌸Dn"),
                ("(3↑D[⍒D.n]).c", "3↑{1}Dc[⍒Dn]"),
                ("({(s:⍵.a+⍵.n ⋄ t:⌽⍵.c)}¨D).t", "⌽Dc"),
            ]
        )
        schema = " ".join(f"'{column}'" for column in columns.values())
        reads = " ⋄ ".join(f"D{name}←'{column}' ⎕TABLE ⎕READ 'in.csv'" for name, column in columns.items())
        return f"D←{schema} ⎕TABLE ⎕READ 'in.csv' ⋄ ⎕TOJSON {own}", f"{reads} ⋄ ⎕TOJSON {other}"
