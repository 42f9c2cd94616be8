#!/usr/bin/env python3
"""Removes facts of each workload and puts them back, and compares `flowlog --state` with a run
that has no state yet."""

import argparse
import random
import shutil
import sys
import tempfile
from pathlib import Path

from cases import CASES, Case, facts_of
from measure import Measurement, measure_once

SECONDS_PER_RUN = 300


class Trial:
    def __init__(self, engine: str, case: Case, work: Path) -> None:
        self.work = work
        self.facts = work / "changed"
        shutil.rmtree(self.facts, ignore_errors=True)
        shutil.copytree(facts_of(case, work), self.facts)
        self.largest = max(self.facts.iterdir(), key=lambda path: path.stat().st_size)
        self.rows = self.largest.read_text().splitlines(keepends=True)
        self.sizes: dict[int, list[str]] = {}  # of a fresh result, by the number of rows
        self.command = [engine, str(case.program), "-F", str(self.facts), "-D", str(work)]

    def run(self, *options: str) -> Measurement:
        measurement = measure_once([*self.command, *options], SECONDS_PER_RUN)
        if measurement.failure:
            sys.exit(f"{' '.join(self.command)} {measurement.failure}")
        return measurement

    def update(self, rows: list[str]) -> float:
        self.largest.write_text("".join(rows))
        updated = self.run("--state", str(self.work / "state"))
        if len(rows) not in self.sizes:
            self.sizes[len(rows)] = self.run().sizes
        if updated.sizes != self.sizes[len(rows)]:
            sys.exit(f"{' '.join(self.command)}: the update differs from a fresh run")
        return updated.seconds

    def replay(self, seed: int) -> list[float]:
        """The times without and with a new state, and then after each change."""
        shutil.rmtree(self.work / "state", ignore_errors=True)
        times = [self.run().seconds, self.update(self.rows)]
        for count in 1, len(self.rows) // 100:
            gone = set(random.Random(seed).sample(range(len(self.rows)), count))
            kept = [row for number, row in enumerate(self.rows) if number not in gone]
            times += [self.update(kept), self.update(self.rows)]
        return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("engine", help="the path of flowlog")
    parser.add_argument("--only", help="names of workloads, with commas between")
    parser.add_argument("--repeats", type=int, default=3, help="the fastest of them counts")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--work", type=Path, help="keep the facts here, for the next time")
    arguments = parser.parse_args()
    cases = [case for case in CASES if not case.code_base
             and (not arguments.only or case.name in arguments.only.split(","))]
    if not cases:
        parser.error(f"there is no workload in '{arguments.only}'")
    print("| workload | first run | of one without a state | one row removed | put back "
          "| 1% removed | put back |\n" + "|---" * 7 + "|")
    with tempfile.TemporaryDirectory() as scratch:
        for case in cases:
            trial = Trial(arguments.engine, case, arguments.work or Path(scratch))
            replays = [trial.replay(arguments.seed) for _ in range(arguments.repeats)]
            plain, first, *updates = (float(min(times)) for times in zip(*replays))
            print(f"| `{case.name}` | {first:.2f} s | {first / plain:.2f} | "
                  + " | ".join(f"{seconds / first:.2f}" for seconds in updates) + " |", flush=True)


if __name__ == "__main__":
    main()
