#!/usr/bin/env python3
"""Shows how much the order of a rule's body matters to the run time of a workload.

Each rule whose body is a list of atoms is tried in all its orders, or in a sample of them, while
the other rules stay as they are. The exit status is 1 if a run fails or gives other sizes, or if
the slowest run takes more than twice as long as the fastest.
"""

import argparse
import itertools
import math
import re
import shlex
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from random import Random

from generate import GENERATORS, add_size_options, generate, program_of
from measure import measure

ATOM = r"!?\w+\([^()]*\)"
BODY = re.compile(rf":-\s*({ATOM}(?:,\s*{ATOM})+)\.")
ALLOWED_RATIO = 2


def orders_of(atoms: list[str], sample: int, random: Random) -> list[list[str]]:
    if math.factorial(len(atoms)) <= sample:
        return [list(order) for order in itertools.permutations(atoms)]
    return [random.sample(atoms, len(atoms)) for _ in range(sample)]


def variants(program: str, arguments: argparse.Namespace) -> Iterator[tuple[str, str]]:
    """Yields a body in some order, and the program that has it."""
    random = Random(arguments.seed)
    for rule in BODY.finditer(program):
        atoms = re.findall(ATOM, rule[1])
        if len(atoms) >= arguments.min_atoms:
            for order in orders_of(atoms, arguments.sample, random):
                body = ", ".join(order)
                yield body, program[:rule.start(1)] + body + program[rule.end(1):]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", help='such as "build/bin/flowlog -j1"')
    parser.add_argument("workload", choices=GENERATORS)
    parser.add_argument("--min-atoms", type=int, default=2, help="leave shorter bodies alone")
    parser.add_argument("--sample", type=int, default=12, help="the most orders of one body")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--timeout", type=float, default=60, help="seconds for one run")
    add_size_options(parser)
    arguments = parser.parse_args()
    results = []
    with tempfile.TemporaryDirectory() as folder:
        generate(arguments.workload, Path(folder), arguments.seed, arguments.scale)
        path = Path(folder) / "variant.dl"
        for body, program in variants(program_of(arguments.workload).read_text(), arguments):
            path.write_text(program)
            results.append(measure([*shlex.split(arguments.command), str(path), "-F", folder],
                                   arguments.timeout, arguments.repeats))
            print(f"{results[-1].seconds:8.3f} s {results[-1].failure} {body}", flush=True)
    if not results:
        parser.error("no rule has that many atoms")
    ratio = max(results).seconds / min(results).seconds
    agree = all(not result.failure and result.sizes == results[0].sizes for result in results)
    print(f"{len(results)} orders; slowest / fastest: {ratio:.2f}",
          "" if agree else "; SOME RUNS FAILED OR GAVE OTHER SIZES", sep="")
    return 0 if agree and ratio <= ALLOWED_RATIO else 1


if __name__ == "__main__":
    sys.exit(main())
