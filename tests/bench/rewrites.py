"""Mechanical edits to the text of an APL program that leave its output as it was. edits.py times them."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

NUMBER = r"¯?(?:\d+\.?\d*|\.\d+)(?:[Ee]¯?\d+)?"
NAME = r"[A-Za-z_∆⍙][A-Za-z0-9_∆⍙]*"
LITERAL = rf"""(?:'[^'\n]*')+|"(?:\\.|[^"\\\n])*"|{NUMBER}(?: +{NUMBER})*"""
KEYWORD = r":(?:End[A-Z][a-z]+|If|ElseIf|Else|AndIf|OrIf|Select|CaseList|Case|While|Repeat|Until|For|In|Trap)\b"
TOKEN = re.compile(rf"([ \t]*)(?:[⍝#].*)?({LITERAL}|{KEYWORD}|:Include|:Return|⎕?{NAME}|⍺⍺|⍵⍵|∇∇|∘\.|::|.|\n)")
ARRAY = re.compile(rf"{LITERAL}|{NAME}|[⍺⍵⍬]|⎕(?:ARG|A|D|IO|CT|PP|RL|EM|CLOCK)")
CLOSERS = {"(": ")", "[": "]", "{": "}"}
MONADIC_OPERATORS = set("/\\⌿⍀¨⍨⌸")
DYADIC_OPERATORS = set("∘⍤⍥⍛⍣@⌺.")
DYADIC_NAMES = {"×": "∆TIMES", "+": "∆PLUS", "⌈": "∆MAX", "=": "∆EQUAL"}
MONADIC_NAMES = {"⍋": "∆GRADE", "⌽": "∆REVERSE", "≢": "∆TALLY", "⍳": "∆IOTA"}
NEVER = "∆NEVER←100<≢⎕ARG\n"


@dataclass
class Item:
    """A token, or a bracket with the statements in it. An edit sets what is written in its place and around it."""

    token: str
    blank: str = ""
    inside: list[list["Item"]] = field(default_factory=list)  # each statement ends with its separator or closer
    before: str = ""
    instead: str | None = None
    after: str = ""

    def __str__(self) -> str:
        own = self.token + "".join(map(written, self.inside)) if self.instead is None else self.instead
        return self.blank + self.before + own + self.after


Items = Sequence[Item]


@dataclass
class Scope:
    """The top level, a direct function, or a function with a header."""

    statements: list[list[Item]]
    braces: Item | None = None
    header: Items = ()


def written(items: Items) -> str:
    return "".join(map(str, items))


def tokens(items: Items) -> list[str]:
    return [item.token for item in items]


def within(items: Items, brackets: str = "([{") -> Iterator[Item]:
    for item in items:
        yield item
        if item.token in brackets:
            for statement in item.inside:
                yield from within(statement, brackets)


def parse(matches: Iterator[re.Match[str]], closer: str = "") -> list[list[Item]]:
    statements: list[list[Item]] = [[]]
    for match in matches:
        item = Item(match[2], match[1])
        statements[-1].append(item)
        if item.token == closer:
            break
        if item.token in CLOSERS:
            item.inside = parse(matches, CLOSERS[item.token])
        elif item.token in ("⋄", "\n") or (item.token == ";" and closer == "]"):
            statements.append([])
    return [statement for statement in statements if statement]


def is_name(token: str) -> bool:
    return bool(re.fullmatch(NAME, token))


def is_direct(item: Item) -> bool:
    return item.token == "{" and not re.fullmatch(r"\{ *\d+ *\}", str(item).strip())


def has_operand(item: Item, operand: str) -> bool:
    return item.token == "{" and any(operand in tokens(list(within(own, "(["))) for own in item.inside)


def assigned(statement: Items) -> list[str]:
    """The names of `A←`, `A B←` or `(A B)←` at the start of a statement, if no function is among them."""
    words = tokens(statement)
    if "←" not in words:
        return []
    target = statement[0].inside[0][:-1] if words[:2] == ["(", "←"] else statement[: words.index("←")]
    return tokens(target) if all(map(is_name, tokens(target))) else []


class Program:
    def __init__(self, text: str) -> None:
        self.statements = parse(TOKEN.finditer(text + "\n"))
        self.scopes = [Scope([])]
        self.functions: dict[str, Item] = {}  # the last item of each definition
        self.acting: set[str] = set()  # the functions that may have an effect
        current = self.scopes[0]
        for statement in self.statements:
            if statement[0].token != "∇":
                current.statements.append(statement)
            elif current.header:
                current = self.scopes[0]
            else:
                self.scopes.append(current := Scope([], header=statement))
                self.declare(statement)
        everything = [item for statement in self.statements for item in within(statement)]
        self.scopes += [Scope(item.inside, braces=item) for item in everything if is_direct(item)]
        for statement in (statement for scope in self.scopes for statement in scope.statements):
            if len(names := assigned(statement)) == 1 and not self.is_array(statement, len(statement) - 2):
                self.functions[names[0]] = statement[-2]
                if self.acts(statement[2:]):
                    self.acting.add(names[0])

    def __str__(self) -> str:
        return "".join(map(written, self.statements)).rstrip() + "\n"

    def declare(self, header: Items) -> None:
        names = re.findall(NAME, re.sub(r":\w+", "", written(header)).split(";")[0].split("←")[-1])
        name = names[1 if len(names) == 3 else 0]
        self.acting.add(name)
        if len(names) > 1:
            self.functions[name] = header[0]

    def is_array(self, items: Items, at: int) -> bool:
        """Whether an array that is no right operand ends at this place."""
        if at < 0 or (at > 0 and (self.operands(items[at - 1]) == 2 or items[at - 1].token == "∘.")):
            return False
        item = items[at]
        if item.token == "(":
            return self.is_array(item.inside[0], len(item.inside[0]) - 2)
        return item.token == "[" or (bool(ARRAY.fullmatch(item.token)) and item.token not in self.functions)

    def operands(self, item: Item) -> int:
        """How many an operator takes. A datum rank counts as an operator, and anything else gives 0."""
        meaning = self.functions.get(item.token, item)
        if item.token in DYADIC_OPERATORS or has_operand(meaning, "⍵⍵"):
            return 2
        is_rank = item.token == "{" and not is_direct(item)
        return int(item.token in MONADIC_OPERATORS or is_rank or has_operand(meaning, "⍺⍺"))

    def acts(self, items: Items) -> bool:
        """Whether evaluating these may have an effect. Assigning a local name of a direct function has none."""
        everything = list(within(items))
        local = sum(bool(assigned(own)) for item in everything if item.token == "{" for own in item.inside)
        words = tokens(everything)
        return words.count("←") > local or any(word in ("?", "⍺⍺", "⍵⍵", *self.acting) for word in words)

    def right_argument(self, items: Items) -> Items:
        """That of the function which is applied last."""
        at = 0
        while at < len(items) and self.is_array(items, at):
            at += 1
        if at < len(items) and self.operands(items[at]) < 2:
            at += 2 if items[at].token == "∘." else 1
        while at < len(items) and (count := self.operands(items[at])):
            at += count
        argument = items[at:]
        if argument and items[at - 1].token in "⌊⌈" and "÷" in tokens(argument):
            return self.right_argument(argument)  # the floor of a quotient is exact only if it has no name
        return argument


def put_in_functions(text: str, reductions: bool = True) -> str:
    """Primitives become named direct functions, where they are applied to arrays or are the operand of `/`."""
    program = Program(text)
    definitions: dict[str, str] = {}

    def visit(items: Items) -> None:
        for at, item in enumerate(items[:-1]):
            following = items[at + 1]
            if item.token == "[" or following.token != "←":
                for statement in item.inside:
                    visit(statement)
            if at and (program.operands(items[at - 1]) == 2 or "∘." in tokens(items[max(at - 2, 0) : at])):
                continue
            if following.token == "/" and reductions:
                names = DYADIC_NAMES
            elif program.operands(following) or not program.is_array(items, len(items) - 2):
                continue
            else:
                names = DYADIC_NAMES if program.is_array(items, at - 1) else MONADIC_NAMES
            if name := names.get(item.token):
                item.instead = f" {name} "
                definitions[name] = f"{name}←{{{'⍺' * (names is DYADIC_NAMES)}{item.token}⍵}}\n"

    for statement in program.statements:
        visit(statement)
    return "".join(definitions.values()) + str(program)


def evaluated_first(statement: Items) -> Items:
    """The expression with which a statement starts its work, if it does so once and without a condition."""
    items = statement[:-1]
    words = tokens(items)
    if ":" in words:
        items, words = items[: words.index(":")], words[: words.index(":")]
    if not items or "::" in words or words[:2] == ["⍺", "←"]:
        return []
    starts = [at + 1 for at, word in enumerate(words) if word in ("←", "→", ":If", ":Select", ":In")]
    return [] if words[0].startswith(":") and words[0] not in (":If", ":Select", ":For") else items[max([0, *starts]) :]


def name_subexpressions(text: str) -> str:
    """Each statement's last parenthesis, or else its right argument, is assigned in a statement before it."""
    program = Program(text)
    count = 0
    for scope in reversed(program.scopes):  # inner ones first, since their text may move
        for statement in scope.statements:
            items = evaluated_first(statement)
            if not program.is_array(items, len(items) - 1):
                continue
            places = [at for at, item in enumerate(items) if item.token == "(" and program.is_array(items, at)]
            if places and not program.acts(items[places[-1] :]):
                part: Items = [items[places[-1]]]
                value = written(part[0].inside[0][:-1])
            elif len(part := program.right_argument(items)) > 1:
                value = written(part)
            else:
                continue
            count += 1
            for item in part:
                item.blank = item.instead = ""
            part[0].instead = f" ∆T{count} "
            statement[0].before = f"∆T{count}←{value.strip()} ⋄ "
            if scope.header:
                scope.header[-2].after += f";∆T{count}"
    return str(program)


def reuse_names(text: str) -> str:
    """Each variable first holds a short vector of floats, which is used once.

    At the top level, a test reads it. In a function it is the left argument of `⊢` in the real assignment, since a
    test would give the function an effect or another result, which is the business of `add_prints`.
    """
    program = Program(text)
    top, *functions = program.scopes
    for scope in functions:
        seen = set(program.functions) | set(tokens(scope.header)) - local_names(scope.header)
        for statement in scope.statements:
            words = tokens(list(within(statement)))
            names = [name for name in assigned(statement) if name not in seen and words.count(name) == 1]
            if names := [name for name in names if scope.braces or name in local_names(scope.header)]:
                statement[0].before = "".join(f"{name}←0.5 1.5 2.5 ⋄ " for name in names)
                statement[tokens(statement).index("←")].after = "".join(f"{name}⊢" for name in names)
            seen.update(words)
    variables = []
    for statement in top.statements:
        words = tokens(statement)
        variables += assigned(statement) + [words[at - 1] for at, word in enumerate(words) if word in ("←", ":In")]
    earlier = "{0}←∆NEVER+0.5 1.5 2.5 3.5 4.5 ⋄ :If 0>+/{0} ⋄ ⎕←{0} ⋄ :EndIf\n"
    arrays = [name for name in dict.fromkeys(variables) if is_name(name) and name not in program.functions]
    return NEVER + "".join(map(earlier.format, arrays)) + str(program)


def local_names(header: Items) -> set[str]:
    """The result and the names after semicolons."""
    words = tokens(header)
    return {words[at + 1] for at, word in enumerate(words) if word == ";" or (word == "∇" and "←" in words)}


def add_prints(text: str) -> str:
    """Each function and each loop body starts with a print that never runs."""
    program = Program(text)
    never = ":If ∆NEVER ⋄ ⎕←0 ⋄ :EndIf ⋄ "
    for scope in program.scopes:
        is_due = bool(scope.header or scope.braces)
        for first in (statement[0] for statement in scope.statements):
            if is_due and first.token not in ("\n", ":AndIf", ":OrIf"):
                # A guard of the function itself would add a result, perhaps of another rank.
                first.before, is_due = "∆UNUSED←{⍵:⎕←0 ⋄ 0}∆NEVER ⋄ " if scope.braces else never, False
            is_due |= first.token in (":For", ":While", ":Repeat")
    return NEVER + str(program)


KINDS: dict[str, Callable[[str], str]] = {
    "function": put_in_functions,
    "named": name_subexpressions,
    "reused": reuse_names,
    "print": add_prints,
}
