#!/usr/bin/env python3
"""Times flowlog on the workloads, beside other engines or settings.

Each COMMAND takes Souffle's arguments, and is compared with the first. For example:

    run.py "build/bin/flowlog -j2" "build/bin/flowlog -j2 --disable sip" "souffle -j2"

The exit status is 1 if the first command fails, or if two of them print different sizes.
"""

import argparse
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean

from generate import GENERATORS, add_size_options, program_of
from measure import Measurement, measure


def prepare(workload: str, arguments: argparse.Namespace, root: Path) -> Path:
    """Generates in a process of its own: a child's peak memory starts at that of its parent."""
    folder = root / f"{workload}-{arguments.seed}-{arguments.scale:g}"
    if not folder.exists():
        subprocess.run([sys.executable, Path(__file__).with_name("generate.py"), workload, folder,
                        f"--seed={arguments.seed}", f"--scale={arguments.scale}"], check=True)
    return folder


def describe(result: Measurement, first: Measurement) -> str:
    if result.failure:
        return f"{result.failure:>28}"
    ratio = "" if result is first or first.failure else f"{result.seconds / first.seconds:.2f}x"
    return f"{result.seconds:8.2f} s {result.megabytes:6.0f} MB {ratio:>7}"


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("commands", nargs="+", metavar="COMMAND")
    parser.add_argument("--only", action="append", choices=GENERATORS, metavar="WORKLOAD")
    parser.add_argument("--facts", type=Path, help="keep the generated facts in this folder")
    parser.add_argument("--repeats", type=int, default=1)
    parser.add_argument("--timeout", type=float, default=120, help="seconds for one run")
    add_size_options(parser)
    arguments = parser.parse_args()
    ratios: list[list[float]] = [[] for _ in arguments.commands]
    is_sound = True
    with tempfile.TemporaryDirectory() as scratch:
        for workload in arguments.only or GENERATORS:
            folder = prepare(workload, arguments, arguments.facts or Path(scratch))
            results = [
                measure([*shlex.split(command), str(program_of(workload)), "-F", str(folder)],
                        arguments.timeout, arguments.repeats)
                for command in arguments.commands
            ]
            first = results[0]
            agree = all(result.failure or result.sizes == first.sizes for result in results)
            is_sound &= agree and not first.failure
            print(f"{workload:10}", *(describe(result, first) for result in results),
                  "" if agree or first.failure else "THE SIZES DIFFER", flush=True)
            for column, result in zip(ratios, results):
                if not result.failure and not first.failure:
                    column.append(result.seconds / first.seconds)
    for command, column in zip(arguments.commands[1:], ratios[1:]):
        if column:
            print(f"{command}: {geometric_mean(column):.2f}x the time "
                  f"(geometric mean of {len(column)} workloads)")
    return 0 if is_sound else 1


if __name__ == "__main__":
    sys.exit(main())
