"""Finds the places in C sources where a defect can be planted, from the text alone.

No edit adds or removes a line, so a finding keeps its line number.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

KINDS = ("null check removed", "free moved up", "free repeated")

NOT_CODE = re.compile(r"""/\*.*?\*/|//[^\n]*|"(\\.|[^"\\])*"|'(\\.|[^'\\])*'"""
                      r"|^[ \t]*#(\\\n|[^\n])*", re.DOTALL | re.MULTILINE)
PLACE = r"\*?[A-Za-z_]\w*(?:(?:->|\.)\w+|\[[\w+-]+\])*"
POINTER = rf"{PLACE}|\({PLACE}\s*=[^=].*\)"
IS_NULL = re.compile(rf"!\s*({POINTER})|({POINTER})\s*==\s*NULL", re.DOTALL)
IS_NOT_NULL = re.compile(rf"({POINTER})(?:\s*!=\s*NULL)?", re.DOTALL)
WRAPPED = re.compile(r"(?:\w*likely)?\s*\((.*)\)", re.DOTALL)
FREE = re.compile(r"^([ \t]+)(\w*[fF]ree\w*\((.*)\);)[ \t]*$", re.MULTILINE)


@dataclass(frozen=True)
class Edit:
    start: int
    end: int
    planted: str
    # Has the defect only while the program runs with this plant, whose number stands in for @.
    switched: str


@dataclass(frozen=True)
class Function:
    name: str
    start: int
    end: int
    first_line: int
    last_line: int


@dataclass(frozen=True)
class Plant:
    kind: str
    file: str
    line: int
    function: Function
    edits: tuple[Edit, ...]

    @property
    def name(self) -> str:
        return f"{self.file}:{self.line}:{self.edits[-1].start} {self.kind}"


def code_only(text: str) -> str:
    """Blanks comments and literals, and fills directives with #. Offsets stay as they are."""
    def blank(match: re.Match[str]) -> str:
        filler = "#" if match[0].lstrip().startswith("#") else " " if match[0][0] == "/" else '"'
        return re.sub(r"[^\n]", filler, match[0])

    return NOT_CODE.sub(blank, text)


def line_at(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


def closing(code: str, opening: int) -> int:
    """The offset of the parenthesis that matches, or the length of the code."""
    depth = 0
    for bracket in re.compile(r"[()]").finditer(code, opening):
        depth += 1 if bracket[0] == "(" else -1
        if depth == 0:
            return bracket.start()
    return len(code)


def functions(code: str) -> Iterator[Function]:
    """A function starts in the first column, and so does its closing brace."""
    head = re.compile(r"^(?:[A-Za-z_][\w \t*]*?)?(\w+)\s*\([^;{}#]*\)\s*\{(?![^\n]*\}[ \t]*$)",
                      re.MULTILINE)
    offset = 0
    while (found := head.search(code, offset)) and (end := code.find("\n}", found.end())) >= 0:
        yield Function(found[1], found.end(), end, line_at(code, found.start()),
                       line_at(code, end + 1))
        offset = end


def operands(code: str, start: int, end: int) -> Iterator[tuple[int, int]]:
    """The spans of the operands of && and || in a condition, at any depth."""
    text = code[start:end]
    start, end = start + len(text) - len(text.lstrip()), start + len(text.rstrip())
    depth = 0
    for token in re.compile(r"[()]|&&|\|\|").finditer(code, start, end):
        depth += {"(": 1, ")": -1}.get(token[0], 0)
        if depth == 0 and len(token[0]) == 2:
            yield from operands(code, start, token.start())
            yield from operands(code, token.end(), end)
            return
    wrapped = WRAPPED.fullmatch(code, start, end)
    if wrapped and closing(code, wrapped.start(1) - 1) == end - 1 \
            and not IS_NOT_NULL.fullmatch(code, start, end):
        yield from operands(code, wrapped.start(1), wrapped.end(1))
    else:
        yield start, end


def null_checks(text: str, code: str, function: Function) -> Iterator[tuple[Edit, ...]]:
    """Each test in an `if` that may be of a pointer becomes what it is for a valid pointer."""
    for keyword in re.compile(r"\bif\s*\(").finditer(code, function.start, function.end):
        for start, end in operands(code, keyword.end(), closing(code, keyword.end() - 1)):
            is_null = IS_NULL.fullmatch(code, start, end)
            test = is_null or IS_NOT_NULL.fullmatch(code, start, end)
            if not test or "\n" in text[start:end]:
                continue
            first, last = test.span(test.lastindex or 0)
            if code[first] == "(" and closing(code, first) != last - 1:
                continue
            pointer, truth = text[first:last], "0" if is_null else "1"
            yield (Edit(start, end, f"({pointer}, {truth})" if pointer[0] == "(" else truth,
                        f"{'' if is_null else '!'}PLANTED_NULL(@, {pointer})"),)


def frees(code: str, function: Function) -> Iterator[re.Match[str]]:
    """The calls with "free" in their names that are statements of a block."""
    for call in FREE.finditer(code, function.start, function.end):
        if code[:call.start()].rstrip()[-1] in ";{}" and '"' not in call[2] \
                and closing(code, code.index("(", call.start())) == call.end(2) - 2:
            yield call


def last_use(code: str, function: Function, call: re.Match[str]) -> int | None:
    """Where the nearest earlier statement of the call's block starts that names what it frees."""
    indent, freed = call[1], re.findall(PLACE, call[3])
    # Of several arguments, the first is taken for a context, as in luaM_free(L, block).
    subject = freed[1] if len(freed) > 1 else freed[0] if freed else ""
    named = re.compile(rf"(?<![\w>.]){re.escape(subject)}(?!\w)")
    earlier = re.compile(r"^([ \t]*)\S", re.MULTILINE).finditer(code, function.start, call.start())
    for line in reversed(list(earlier)):
        passed = code[line.start():call.start()]
        sets = any(re.search(rf"(?<![\w>.]){word}\s*(=[^=]|[;,])", re.sub(r"\(.*\)", "", passed))
                   for word in re.findall(r"(?<![\w>.])[A-Za-z_]\w*", call[3]))
        if not subject or len(line[1]) < len(indent) or "#" in passed or sets:
            return None
        if line[1] == indent and code[:line.start()].rstrip()[-1] in ";{}" \
                and not re.match(r"\s*(}|else\b)", passed) and named.search(passed):
            return line.end(1)
    return None


def find_plants(file: str, text: str) -> Iterator[Plant]:
    code = code_only(text)
    for function in functions(code):
        found = [(KINDS[0], edits) for edits in null_checks(text, code, function)]
        for call in frees(code, function):
            (start, end), free = call.span(2), call[2]
            if (use := last_use(code, function, call)) is not None:
                found.append((KINDS[1], (Edit(use, use, f"{free} ", f"if (planted(@)) {free} "),
                                         Edit(start, end, ";", f"if (!planted(@)) {free}"))))
            found.append((KINDS[2], (Edit(end, end, f" {free}", f" if (planted(@)) {free}"),)))
        for kind, edits in found:
            yield Plant(kind, file, line_at(text, edits[-1].start), function, edits)


def rewrite(text: str, changes: Iterable[tuple[Edit, str]]) -> str:
    for edit, replacement in sorted(changes, key=lambda change: (-change[0].start, -change[0].end)):
        text = text[:edit.start] + replacement + text[edit.end:]
    return text


def plant(text: str, plants: Iterable[Plant]) -> str:
    return rewrite(text, [(edit, edit.planted) for each in plants for edit in each.edits])


def plant_switches(text: str, numbered: Iterable[tuple[int, Plant]]) -> str:
    return rewrite(text, [(edit, edit.switched.replace("(@", f"({number}", 1))
                          for number, each in numbered for edit in each.edits])
