"""Chooses edits of C sources mechanically: the places come from patterns and a seed.

An edit may not compile, or may lie in code that is switched off. The caller finds that out.
"""

import random
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

# A call or an assignment on a line of its own, which no `if` or loop depends on for its body.
STATEMENT = re.compile(r"(?m)(?<=[;{}]\n)[ \t]+(?:\w+\(.*\)|[\w>.\[\]*-]+ = .*);\n")
STRUCT_END = re.compile(r"(?m)(?<=;\n)(?=\} ?\w*;$)")
UNCALLED_NAME = re.compile(r"(?<=[\s,(={&])[A-Za-z_]\w*(?=\s*[,;)}])")


class Edit(NamedTuple):
    path: Path
    start: int
    end: int
    replacement: str

    def apply(self, text: str) -> str:
        return text[:self.start] + self.replacement + text[self.end:]


def read(path: Path) -> str:
    return path.read_bytes().decode("latin-1")


def places(files: list[Path], pattern: re.Pattern[str],
           chance: random.Random) -> list[tuple[Path, int, int]]:
    """Each match is as likely as any other to come first, so large files get more edits."""
    found = [(path, *match.span()) for path in files for match in pattern.finditer(read(path))]
    chance.shuffle(found)
    return found


def comments(sources: list[Path], chance: random.Random) -> Iterator[Edit]:
    for path, start, _ in places(sources, STATEMENT, chance):
        yield Edit(path, start, start, "/* A comment. */\n")


def removals(sources: list[Path], chance: random.Random) -> Iterator[Edit]:
    for path, start, end in places(sources, STATEMENT, chance):
        yield Edit(path, start, end, "")


def new_members(headers: list[Path], chance: random.Random) -> Iterator[Edit]:
    for path, start, _ in places(headers, STRUCT_END, chance):
        yield Edit(path, start, start, "    void *new_member;\n")


def other_functions(sources: list[Path], types: dict[str, str],
                    chance: random.Random) -> Iterator[Edit]:
    """Where a function's address is taken, takes that of an earlier one of its type instead."""
    edits = []
    for path in sources:
        earlier: dict[str, list[str]] = {}
        for match in UNCALLED_NAME.finditer(read(path)):
            if match[0] in types:
                alike = earlier.setdefault(types[match[0]], [])
                if others := [name for name in alike if name != match[0]]:
                    edits.append(Edit(path, *match.span(), chance.choice(others)))
                alike.append(match[0])
    chance.shuffle(edits)
    yield from edits
