#!/usr/bin/env python3
"""Checks that every call a program really makes is in FlowLog's call graph.

COMMAND must be built from DATABASE at -O0 -g. It runs under callgrind, with this script's input.
"""

import functools
import os
import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from analyzer import CheckError, new_parser, print_relation, read_database, run_check
from callgrind import Call, observe

# The loader starts main() and the static constructors. The others only return into a function,
# which looks like a call to callgrind.
NOT_A_CALLER = re.compile(r"\(below main\)|__libc_start_|__libc_csu_|call_init|_dl_(call_)?fini"
                          r"|.*longjmp|_Unwind_|(set|swap)context")
STATIC_INITIALIZER = re.compile(r"_GLOBAL__|__static_initialization_|__cxx_global_|__tcf_")
OPERATOR = re.compile(r"\boperator\b\s*(\(\)|<=>|<<?=?|[^(\s<]+)")
CLOSURE_HELPER = re.compile(r"#\d+\}::(?!operator\(\))(~|_FUN|operator |\w+\()[^#]*(#\d+\}&+\))?$")
BRACKETED = re.compile(r"<[^<>]*>|\([^()]*\)|\[[^][]*\]|\{[^{}]*\}")


@functools.cache
def plain_name(name: str) -> str:
    """Reduces a demangled name, or FlowLog's, to its scopes and its last component."""
    operator = OPERATOR.search(name)
    suffix = f"operator{operator[1]}" if operator else ""
    name = name[:operator.start()] + "@" if operator else name
    while (shorter := BRACKETED.sub("", name)) != name:
        name = shorter
    name = re.sub(r"(\s+(const|volatile|&+))+(?=::|\s*$)", "", name)
    last_word = name.split()[-1] if name.strip() else ""
    return "::".join(filter(None, last_word.split("::"))).replace("@", suffix)


def is_constructor_or_destructor(name: str) -> bool:
    *scopes, last = name.split("::")
    return bool(scopes) and last.lstrip("~") == scopes[-1]


def is_closure_helper(name: str) -> bool:
    """Whether it is a member that the compiler gives a lambda, besides the lambda's own body."""
    return bool(CLOSURE_HELPER.search(name))


@functools.cache
def source_lines(path: Path) -> list[str]:
    return path.read_text(errors="replace").split("\n")


def in_one_statement(path: Path, first: int, second: int) -> bool:
    """Compilers differ on which line of a statement a call belongs to."""
    between = source_lines(path)[min(first, second) - 1:max(first, second) - 1]
    return not any(re.search(r"[;{}]\s*(//.*|/\*.*)?$", line) for line in between)


class CallGraph:
    def __init__(self, root: Path, rows: Iterable[list[str]]) -> None:
        self.root = root
        self.lines: dict[tuple[str, str, str], set[int]] = defaultdict(set)
        self.pairs: set[tuple[str, str]] = set()
        self.called_in: set[tuple[str, str]] = set()
        self.callbacks: set[str] = set()
        self.cxx_callbacks: set[str] = set()
        for file, line, caller, callee, kind in rows:
            caller, callee = plain_name(caller), plain_name(callee)
            self.lines[file, caller, callee].add(int(line))
            self.pairs.add((caller, callee))
            self.called_in.add((file, callee))
            if kind == "callback":
                self.callbacks.add(callee)
            # std::function's targets are indirect, and a library's templates are analysed as code.
            if kind != "direct" or os.path.isabs(file):
                self.cxx_callbacks.add(callee)

    def has(self, file: str, line: int, caller: str, callee: str) -> bool:
        # Calls that the compiler adds have no line, or no caller, that the source would agree on.
        if STATIC_INITIALIZER.match(caller):
            return (file, callee) in self.called_in
        if is_constructor_or_destructor(callee):
            return (caller, callee) in self.pairs
        lines = self.lines.get((file, caller, callee), set())
        return any(in_one_statement(self.root / file, line, listed) for listed in lines)


@dataclass
class Comparison:
    calls: set[str] = field(default_factory=set)
    callbacks: set[str] = field(default_factory=set)
    missing: set[str] = field(default_factory=set)


def compare(calls: Iterable[Call], graph: CallGraph) -> Comparison:
    @functools.cache
    def own_file(file: str) -> str | None:
        path = Path(file).resolve()
        is_own = os.path.isabs(file) and path.is_relative_to(graph.root)
        return str(path.relative_to(graph.root)) if is_own else None

    result = Comparison()
    for call in calls:
        caller, callee = plain_name(call.caller.name), plain_name(call.callee.name)
        if (not own_file(call.callee.file) or STATIC_INITIALIZER.match(callee)
                or is_closure_helper(call.callee.name)):
            continue
        if is_closure_helper(call.caller.name):
            text = f"{own_file(call.callee.file)}: a closure calls {callee}"
            result.calls.add(text)
            if not any(callee == listed for _, listed in graph.pairs):
                result.missing.add(text)
        elif own_file(call.caller.file):
            # One function of the source can be several in the program, which call each other.
            if caller == callee and (is_constructor_or_destructor(callee)
                                     or "thunk to " in call.caller.name):
                continue
            file = own_file(call.file) or call.file
            text = f"{file}:{call.line}: {caller} calls {callee}"
            result.calls.add(text)
            if not graph.has(file, call.line, caller, callee):
                result.missing.add(text)
        elif callee != "main" and not NOT_A_CALLER.match(call.caller.name):
            text = f"{own_file(call.callee.file)}: a library calls back {callee}"
            result.callbacks.add(text)
            if callee not in (graph.cxx_callbacks if "::" in caller else graph.callbacks):
                result.missing.add(text)
    return result


def main() -> bool:
    parser = new_parser(__doc__)
    parser.add_argument("--root", type=Path, help="the folder of the project's own code; by "
                        "default the deepest one that holds the database and its sources")
    parser.add_argument("database", type=Path, metavar="DATABASE")
    parser.add_argument("command", nargs="+", metavar="COMMAND", help="put -- before it")
    options = parser.parse_args()
    database = options.database.resolve()
    folders = [database.parent, *(entry.file.parent for entry in read_database(database))]
    root = (options.root or Path(os.path.commonpath(folders))).resolve()

    rows = print_relation(options, "call_edge", str(database), "--root", str(root))
    result = compare(observe(options.command), CallGraph(root, rows))
    if not result.calls:
        raise CheckError(f"no call between functions under {root} was observed; "
                         "is the program built there, with -O0 -g?")
    for text in sorted(result.missing):
        print("missing:", text)
    print(f"{len(result.calls)} calls and {len(result.callbacks)} callbacks observed, "
          f"{len(result.missing)} missing from {len(rows)} edges")
    return not result.missing


if __name__ == "__main__":
    run_check(main)
