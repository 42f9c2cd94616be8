#!/usr/bin/env python3
"""Times the engine and the analyzer, and prints ratios from this one run.

  peer      flowlog against compiled Souffle if that is on PATH, or else against gringo
  analyzer  flowlog-analyze against the time that it takes only to parse the same code
  threads   one thread against several
  growth    a tenth of the input against the whole
  options   each optimization turned off

The first two are the default. The exit status is 1 if a run fails, or if answers differ.
"""

import argparse
import math
import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from statistics import geometric_mean

from cases import BENCH, BIN, CASES, Case, facts_of, prepare_code_bases
from measure import Measurement, measure
from peers import choose_peer, output_rows

OPTIMIZATIONS = ["plan", "sip", "fusion", "sharing", "simd"]
CODE_BASES = ["lua", "ninja", "httpd", "sqlite", "redis", "postgresql"]
# Every row is compared at this part of the size. At the full size, the number of rows is.
CHECKED_PART = 0.05


class Bench:
    def __init__(self, arguments: argparse.Namespace) -> None:
        self.arguments = arguments
        self.work: Path = arguments.work
        self.threads: int = arguments.jobs
        self.cases = [case for case in CASES if case.name in (arguments.only or [case.name])]
        self.is_sound = True

    def complain(self, case: Case, problem: str) -> None:
        print(f"error: {case.name}: {problem}", file=sys.stderr)
        self.is_sound = False

    def run(self, case: Case, *options: str, factor: float = 1) -> Measurement:
        command = [str(BIN / "flowlog"), str(case.program), f"-j{self.threads}", *options,
                   "-F", str(facts_of(case, self.work, factor * self.arguments.scale))]
        result = measure(command, self.arguments.timeout, self.arguments.repeats)
        if result.failure == "failed" or (result.failure and not options):
            self.complain(case, f"flowlog {' '.join(options)} {result.failure}")
        return result

    def compare(self, case: Case, result: Measurement, other: Measurement) -> None:
        if not result.failure and not other.failure and result.sizes != other.sizes:
            self.complain(case, f"the sizes differ: {result.sizes} and {other.sizes}")

    def peer(self) -> None:
        peer = choose_peer(self.work)
        print(f"{'':14}{'flowlog':>17}{peer.name:>19}{'speed':>9}{'memory':>8}")
        speeds, memories = [], []
        for case in self.cases:
            ours = self.run(case, factor=peer.factor)
            print(f"{case.name:14}{figures(ours)}", end="", flush=True)
            if not case.has_peer:
                print()
                continue
            factor = peer.factor * self.arguments.scale
            command = peer.command(case, facts_of(case, self.work, factor), self.threads)
            theirs = measure(command, self.arguments.timeout, self.arguments.repeats)
            self.compare(case, ours, theirs)
            if theirs.failure or ours.failure:
                print(f"  {figures(theirs)}")
                continue
            speeds.append(theirs.seconds / ours.seconds)
            memories.append(ours.megabytes / theirs.megabytes)
            print(f"  {figures(theirs)}{speeds[-1]:8.1f}x{memories[-1]:8.2f}", flush=True)
            small = facts_of(case, self.work, factor * CHECKED_PART)
            if peer.rows(case, small) != output_rows(BIN / "flowlog", case, small):
                self.complain(case, "the rows differ")
        if speeds:
            print(f"over {len(speeds)} cases: {geometric_mean(speeds):.1f} times as fast as "
                  f"{peer.name} (geometric mean), at least {min(speeds):.1f} times, with at most "
                  f"{max(memories):.2f} of its memory")

    def analyzer(self) -> None:
        folder = prepare_code_bases(self.work, *CODE_BASES)
        status = subprocess.call([BENCH / "checks/parse_floor.py", folder, *CODE_BASES,
                                  f"-j{self.threads}", "--analysis", self.arguments.analysis])
        self.is_sound &= status == 0

    def thread_counts(self) -> None:
        print(f"{'':14}{'1 thread':>17}{f'{self.threads} threads':>19}{'speed':>9}")
        gains = []
        for case in self.cases:
            one, many = self.run(case, "-j1"), self.run(case)
            self.compare(case, one, many)
            print(f"{case.name:14}{figures(one)}  {figures(many)}"
                  f"{one.seconds / many.seconds:8.2f}x", flush=True)
            if one.seconds > 1:
                gains.append(one.seconds / many.seconds)
        if gains:
            print(f"over the {len(gains)} cases that take one thread more than a second: "
                  f"{geometric_mean(gains):.2f} times (geometric mean), at least {min(gains):.2f}")

    def growth(self) -> None:
        print(f"{'':14}{'rows in and out':>16}{'time':>8}{'memory':>8}")
        for case in self.cases:
            small, large = self.run(case, factor=0.1), self.run(case)
            rows = self.count_rows(case, large, 1) / self.count_rows(case, small, 0.1)
            print(f"{case.name:14}{rows:15.1f}x{large.seconds / small.seconds:7.1f}x"
                  f"{large.megabytes / small.megabytes:7.1f}x", flush=True)

    def count_rows(self, case: Case, result: Measurement, factor: float) -> int:
        folder = facts_of(case, self.work, factor * self.arguments.scale)
        return (sum(path.read_bytes().count(b"\n") for path in folder.iterdir()) +
                sum(int(line.split()[1]) for line in result.sizes))

    def options(self) -> None:
        print(f"{'time without':14}" + "".join(f"{name:>9}" for name in OPTIMIZATIONS))
        table = []
        for case in self.cases:
            plain = self.run(case)
            others = [self.run(case, f"--disable={name}") for name in OPTIMIZATIONS]
            for other in others:
                self.compare(case, plain, other)
            table.append([other.seconds / plain.seconds for other in others])
            print(f"{case.name:14}" + "".join(
                f"{'>' if other.failure else ''}{ratio:.2f}x".rjust(9)
                for other, ratio in zip(others, table[-1])), flush=True)
        print(f"{'geometric mean':14}" +
              "".join(f"{geometric_mean(column):8.2f}x" for column in zip(*table)))


def figures(result: Measurement) -> str:
    if result.failure:
        return f"{result.failure:>17}"
    return f"{result.seconds:7.2f} s{math.ceil(result.megabytes):5} MB"


PARTS: dict[str, Callable[[Bench], None]] = {
    "peer": Bench.peer, "analyzer": Bench.analyzer, "threads": Bench.thread_counts,
    "growth": Bench.growth, "options": Bench.options}


def main() -> int:
    cache = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache"))
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", default=["peer", "analyzer"])
    parser.add_argument("--only", action="append", choices=[case.name for case in CASES],
                        metavar="CASE")
    parser.add_argument("--work", type=Path, default=cache / "flowlog-bench",
                        help="keeps facts, compiled programs and code bases (%(default)s)")
    parser.add_argument("--scale", type=float, default=1, help="multiplies the inputs")
    parser.add_argument("--analysis", default="andersen", help="for the analyzer")
    parser.add_argument("--repeats", type=int, default=1, help="the fastest run counts")
    parser.add_argument("--timeout", type=float, default=180, help="seconds for one run")
    parser.add_argument("-j", "--jobs", type=int, default=2)
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"there is no part '{min(unknown)}'")
    bench = Bench(arguments)
    for part in arguments.parts:
        print(f"\n== {part}", flush=True)
        PARTS[part](bench)
    return 0 if bench.is_sound else 1


if __name__ == "__main__":
    sys.exit(main())
