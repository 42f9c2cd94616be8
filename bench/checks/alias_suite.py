#!/usr/bin/env python3
"""Scores points-to sets against the alias assertions in a folder of SVF-tools/Test-Suite.

Two arguments alias when they share an object. The check passes if every MAYALIAS and MUSTALIAS
holds, and enough of the NOALIAS.
"""

import argparse
import re
import subprocess
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from analyzer import CheckError, new_parser, print_relation, run_check

KINDS = ("MAYALIAS", "MUSTALIAS", "NOALIAS")
LINE_MARKER = re.compile(r'# (\d+) "(.*)"')
STRING = re.compile(r'"(\\.|[^"\\])*"')
# A declaration of one of these starts its parameters with "void".
ASSERTION = re.compile(rf"\b({'|'.join(KINDS)})\s*\((?!\s*void\b|\s*\))")


class Assertion(NamedTuple):
    file: str
    line: int
    kind: str


class Verdict(NamedTuple):
    assertion: Assertion
    holds: bool
    detail: str


def find_assertions(preprocessed: str) -> Iterator[Assertion]:
    """They come from the source, since one whose arguments point nowhere has no row."""
    file, line = "", 0
    for text in preprocessed.split("\n"):
        if marker := LINE_MARKER.match(text):
            file, line = Path(marker[2]).name, int(marker[1])
            continue
        for call in ASSERTION.finditer(STRING.sub("", text)):
            yield Assertion(file, line, call[1])
        line += 1


def judge(assertions: Iterable[Assertion], rows: Iterable[list[str]]) -> Iterator[Verdict]:
    objects: dict[tuple[Assertion, str], set[str]] = defaultdict(set)
    for file, line, callee, index, target in rows:
        objects[Assertion(Path(file).name, int(line), callee), index].add(target)
    for assertion in assertions:
        left, right = objects[assertion, "0"], objects[assertion, "1"]
        holds = bool(left & right) != (assertion.kind == "NOALIAS")
        yield Verdict(assertion, holds,
                      " and ".join("{" + ", ".join(sorted(side)) + "}" for side in (left, right)))


def score_file(options: argparse.Namespace, source: Path) -> tuple[list[Verdict], bool]:
    """Returns the verdicts, and whether the file could be analysed."""
    flags = ["-I", str(options.suite)]
    preprocessed = subprocess.run(["clang-19", "-E", "-w", *flags, str(source)],
                                  capture_output=True, text=True, errors="replace")
    if preprocessed.returncode:
        raise CheckError(preprocessed.stderr)
    assertions = list(find_assertions(preprocessed.stdout))
    try:
        rows = print_relation(options, "argument_points_to", str(source), "--no-cache",
                              "--", *flags)
    except CheckError as error:
        print(f"failed: {error}")
        return [Verdict(assertion, False, "not analysed") for assertion in assertions], False
    return list(judge(assertions, rows)), True


def report(verdicts: list[Verdict], excused: list[str], noalias_percent: float) -> bool:
    passed = True
    for (file, line, kind), holds, detail in verdicts:
        if not holds:
            is_excused = f"{file}:{line}" in excused
            print(f"{'excused' if is_excused else 'miss'}: {file}:{line}: {kind}: {detail}")
            passed &= is_excused or kind == "NOALIAS"
    for kind in KINDS:
        results = [verdict.holds for verdict in verdicts if verdict.assertion.kind == kind]
        print(f"{kind:9} {sum(results):3} of {len(results):3}")
        if kind == "NOALIAS":
            passed &= 100 * sum(results) >= noalias_percent * len(results)
    return passed


def main() -> bool:
    parser = new_parser(__doc__)
    parser.add_argument("suite", type=Path, metavar="SUITE", help="where the suite is unpacked")
    parser.add_argument("folder", metavar="FOLDER", help="a folder of its src/: basic_c_tests")
    parser.add_argument("--noalias", type=float, default=90, metavar="PERCENT",
                        help="the share of NOALIAS that must hold; 90 by default")
    parser.add_argument("--excuse", action="append", default=[], metavar="FILE:LINE",
                        help="a MAYALIAS or MUSTALIAS that no execution makes true")
    options = parser.parse_args()
    folder = options.suite / "src" / options.folder
    scores = [score_file(options, source) for source in sorted(folder.iterdir())
              if source.suffix in (".c", ".cpp")]
    verdicts = [verdict for file_verdicts, _ in scores for verdict in file_verdicts]
    if not verdicts:
        raise CheckError(f"{folder} holds no alias assertion")
    passed = report(verdicts, options.excuse, options.noalias)
    analysed = sum(complete for _, complete in scores)
    print(f"{analysed} of {len(scores)} files analysed")
    return passed and analysed == len(scores)


if __name__ == "__main__":
    run_check(main)
