#!/usr/bin/env python3
"""Plants defects in copies of Lua and Redis, and counts those that FlowLog and Clang find.

The plants are drawn at random from the places that a workload exercises, and each is run
to see whether it is real. docs/findings.md has the method.
"""

import argparse
import functools
import hashlib
import json
import os
import random
import re
import subprocess
import zlib
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from analyzer import BUILT_ANALYZER, CheckError, Entry, read_database, run_check
from plants import KINDS, Function, Plant, code_only, find_plants, functions, plant
from witness import PROGRAMS, Witness, copy_code_base, preprocessor_flags

NULL_RULES = re.compile(r"null-dereference|core\.(NullDereference|NonNullParamChecker)"
                        r"|core\.CallAndMessage|unix\.cstring\.NullArg|unix\.Stream")
FREE_RULES = re.compile(r"use-after-free|double-free|unix\.Malloc")
CLANG_LINE = re.compile(r"^(.+?):(\d+):\d+: (warning|note): (.*?)(?: \[(\S+)\])?$", re.MULTILINE)
CRASH_FRAMES = 8
ROW = "{:8}{:20}{:>8}{:>6}{:>9}{:>12}{:>7}"

Place = tuple[str, int]


@dataclass(frozen=True)
class Finding:
    rule: str
    is_note: bool
    place: Place
    trace: tuple[Place, ...]


def candidates(source: Path) -> list[Plant]:
    program = PROGRAMS[source.name]
    files = {str(entry.file.relative_to(source))
             for entry in read_database(source / "compile_commands.json")}
    return [each for file in sorted(files)
            if re.fullmatch(program.planted, file) and not re.fullmatch(program.not_linked, file)
            for each in find_plants(file, (source / file).read_text("latin-1"))]


def draw(plants: list[Plant], options: argparse.Namespace) -> list[list[Plant]]:
    """The plants for each copy, in which no function has two."""
    def half(each: Plant) -> str:
        return ("tuning", "held-out")[zlib.crc32(each.function.name.encode()) % 2]

    pool = [each for each in plants if half(each) == options.half]
    random.Random(options.seed).shuffle(pool)
    copies: list[dict[tuple[str, Function], Plant]] = [{} for _ in KINDS]
    for kind in KINDS:
        by_function = {(each.file, each.function): each for each in pool if each.kind == kind}
        count = options.count * (2 if kind == KINDS[0] else 1)
        for function, each in list(by_function.items())[:count]:
            next(copy for copy in copies if function not in copy)[function] = each
    return [list(copy.values()) for copy in copies if copy]


def flowlog_findings(options: argparse.Namespace, folder: Path) -> list[Finding]:
    result = subprocess.run([options.analyzer, folder, "--root", folder, "--format", "json",
                             "--no-cache", "-j", str(options.jobs)],
                            capture_output=True, text=True)
    if result.returncode:
        raise CheckError(f"flowlog-analyze exited with {result.returncode}\n{result.stderr}")
    return [Finding(found["rule"], found["level"] == "note", (found["file"], found["line"]),
                    tuple((step["file"], step["line"]) for step in found["trace"]))
            for found in json.loads(result.stdout)["findings"]]


def clang_report(entry: Entry, function: str, kept: Path) -> str:
    """Clang takes minutes in all, so its reports on each version of a file are kept."""
    path = kept / f"{function}-{hashlib.sha256(entry.file.read_bytes()).hexdigest()}"
    if not path.exists():
        # With a relative name, the report stays true if the work folder is moved.
        file = os.path.relpath(entry.file, entry.directory)
        result = subprocess.run(["clang-19", "--analyze", "--analyzer-output", "text", "-w",
                                 "-Xclang", f"-analyze-function={function}",
                                 *preprocessor_flags(entry), file], cwd=entry.directory,
                                capture_output=True, text=True, errors="replace")
        if result.returncode:
            raise CheckError(f"clang-19 does not analyse {entry.file}:\n{result.stderr.rstrip()}")
        kept.mkdir(exist_ok=True)
        path.write_text(result.stderr)
    return path.read_text()


def clang_findings(folder: Path, entry: Entry, function: str) -> list[Finding]:
    report = clang_report(entry, function, Path(f"{folder}-clang"))
    reports: list[tuple[str, list[Place]]] = []
    for file, line, kind, message, checker in CLANG_LINE.findall(report):
        place = os.path.relpath(entry.directory / file, folder), int(line)
        if kind == "warning":
            reports.append(("leak" if "leak" in message else checker, [place]))
        elif reports:
            reports[-1][1].append(place)
    return [Finding(rule, False, places[0], tuple(places[1:])) for rule, places in reports]


@functools.cache
def functions_of(file: Path) -> list[Function]:
    return list(functions(code_only(file.read_text("latin-1"))))


def points_at(finding: Finding, chosen: Plant, crash: list[str], source: Path) -> bool:
    """It is in the planted function, or comes by way of it to a function of the crash."""
    def inside(place: Place) -> bool:
        function = chosen.function
        return place[0] == chosen.file and function.first_line <= place[1] <= function.last_line

    if not (NULL_RULES if chosen.kind == KINDS[0] else FREE_RULES).fullmatch(finding.rule):
        return False
    if inside(finding.place):
        return True
    file, line = finding.place
    return any(map(inside, finding.trace)) and any(
        function.name in crash and function.first_line <= line <= function.last_line
        for function in functions_of(source / file))


def new_findings(findings: list[Finding], before: list[Finding]) -> list[Finding]:
    known = {(finding.rule, finding.place) for finding in before}
    return [finding for finding in findings if (finding.rule, finding.place) not in known]


class CodeBase:
    def __init__(self, options: argparse.Namespace, name: str) -> None:
        self.options = options
        self.source = (options.folder / name).resolve()
        self.copy = options.work.resolve() / name
        plants = candidates(self.source)
        self.witness = Witness(self.source, Path(f"{self.copy}-switched"), plants, options.jobs)
        exercised = [each for each in plants if each.name in self.witness.exercised]
        self.copies = draw(exercised, options)
        self.entries = {str(entry.file.relative_to(self.copy)): entry
                        for entry in copy_code_base(self.source, self.copy)}
        self.before = flowlog_findings(options, self.copy)

    def write(self, plants: list[Plant]) -> None:
        for file in self.entries:
            text = plant((self.source / file).read_text("latin-1"),
                         [each for each in plants if each.file == file])
            (self.copy / file).write_text(text, "latin-1")

    def ask_clang(self, crashes: dict[Plant, list[str]]) -> list[Finding]:
        """Starts it in each planted function, and in those of its file that are in the crash."""
        starts = {(each.file, function.name) for each, stack in crashes.items()
                  for function in functions_of(self.source / each.file)
                  if function == each.function or function.name in stack[:CRASH_FRAMES]}
        with ThreadPoolExecutor(self.options.jobs) as pool:
            found = pool.map(lambda at: clang_findings(self.copy, self.entries[at[0]], at[1]),
                             sorted(starts) if self.options.clang else [])
            return [finding for findings in found for finding in findings]

    def count(self, plants: list[Plant], counts: Counter[tuple[str, str]]) -> None:
        crashes = {each: stack for each in plants
                   if (stack := self.witness.crash(each)) is not None}

        def hits(findings: list[Finding], chosen: Plant) -> list[Finding]:
            return [found for found in findings
                    if points_at(found, chosen, crashes[chosen], self.source)]

        self.write(list(crashes))
        ours = new_findings(flowlog_findings(self.options, self.copy), self.before)
        clang = self.ask_clang(crashes)
        self.write([])
        clang = new_findings(clang, self.ask_clang({each: stack for each, stack in crashes.items()
                                                    if hits(clang, each)}))
        counts.update((each.kind, "planted") for each in plants)
        for each in crashes:
            found = hits(ours, each)
            outcomes = {"real": True, "flowlog": bool(found), "clang": bool(hits(clang, each)),
                        "above note": any(not finding.is_note for finding in found)}
            counts.update((each.kind, column) for column, holds in outcomes.items() if holds)
            if self.options.verbose:
                print(f"{self.source.name} {each.file}:{each.line} {each.function.name}, "
                      f"{each.kind}: {', '.join(name for name in outcomes if outcomes[name])}")


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="filled by corpora/prepare")
    parser.add_argument("work", type=Path, metavar="WORK",
                        help="for the copies and the builds, which later runs use again")
    parser.add_argument("names", nargs="*", metavar="NAME", help="lua and redis by default")
    parser.add_argument("--analyzer", default=str(BUILT_ANALYZER), metavar="PROGRAM")
    parser.add_argument("--half", choices=("tuning", "held-out"), default="tuning",
                        help="which half of the functions to plant in")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=20,
                        help="most frees of each kind in a code base; twice as many null checks")
    parser.add_argument("--no-clang", dest="clang", action="store_false")
    parser.add_argument("-v", "--verbose", action="store_true", help="list the real defects")
    parser.add_argument("-j", "--jobs", type=int, default=len(os.sched_getaffinity(0)))
    options = parser.parse_intermixed_args()
    if unknown := set(options.names) - set(PROGRAMS):
        raise CheckError(f"there is no workload for {', '.join(sorted(unknown))}")

    columns = ("planted", "real", "flowlog", "above note", "clang")
    table, total = [ROW.format("", "", *columns)], Counter[str]()
    for name in options.names or PROGRAMS:
        code_base, counts = CodeBase(options, name), Counter[tuple[str, str]]()
        for plants in code_base.copies:
            code_base.count(plants, counts)
        for kind in KINDS:
            table.append(ROW.format(name, kind, *(counts[kind, column] for column in columns)))
            total.update({column: counts[kind, column] for column in columns})
    print(*table, ROW.format("all", "", *(total[column] for column in columns)), sep="\n")
    return total["flowlog"] >= 0.7 * total["real"] and total["flowlog"] > total["clang"]


if __name__ == "__main__":
    run_check(main)
