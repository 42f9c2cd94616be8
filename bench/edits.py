#!/usr/bin/env python3
"""Replays edits on a copy of a code base, and compares each run with a cold one."""

import argparse
import json
import math
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import edit_sites
from edit_sites import Edit

KINDS = ["comment", "statement", "pointer", "header"]
PLACES = {"location", "mention"}
SECONDS_FOR_STAMPS_TO_SETTLE = 3.1


@dataclass
class Run:
    seconds: float  # of the whole command
    output: bytes
    stats: dict[str, Any]

    def phase(self, name: str) -> float:
        return float(self.stats["seconds"][name])

    def describe(self) -> str:
        phases = " ".join(f"{name} {seconds * 1000:.0f}"
                          for name, seconds in self.stats["seconds"].items() if name != "total")
        return f"{self.seconds * 1000:.0f} ms ({phases})"

    def facts(self, change: str) -> int:
        """How many were "added" or "removed", places aside."""
        return sum(counts[change] for name, counts in self.stats["facts"].items()
                   if name not in PLACES)

    def strata(self, outcome: str) -> list[dict[str, Any]]:
        return [stratum for stratum in self.stats["strata"] if stratum["outcome"] == outcome]

    def is_update(self) -> bool:
        """Whether recomputed strata took less than half of the time of solving."""
        recomputing = sum(stratum["seconds"] for stratum in self.strata("recomputed"))
        return bool(self.stats["state_reused"] and recomputing <= self.phase("solve") / 2)


@dataclass
class Pair:
    uncached: Run
    cold: Run


@contextmanager
def applied(*edits: Edit) -> Iterator[None]:
    """Each is in a file of its own."""
    texts = [edit_sites.read(edit.path) for edit in edits]
    try:
        for edit, text in zip(edits, texts):
            edit.path.write_bytes(edit.apply(text).encode("latin-1"))
        yield
    finally:
        for edit, text in zip(edits, texts):
            edit.path.write_bytes(text.encode("latin-1"))


class Bench:
    def __init__(self, arguments: argparse.Namespace, work: Path) -> None:
        self.arguments = arguments
        self.work = work
        self.root = work / "copy"
        self.cache = work / "cache"
        self.runs: dict[str, list[Run]] = {}
        self.mismatches = 0
        self.file_edits: list[tuple[float, Edit]] = []  # with the time of the slower direction
        self.copy_sources(arguments.folder.resolve())
        self.pairs: list[Pair] = []
        self.start_afresh()

    def start_afresh(self) -> Pair:
        shutil.rmtree(self.cache, ignore_errors=True)
        self.pairs.append(Pair(self.analyze("--no-cache"), self.analyze()))
        return self.pairs[-1]

    @property
    def uncached(self) -> Run:
        return min((pair.uncached for pair in self.pairs), key=lambda run: run.seconds)

    @property
    def cold(self) -> Run:
        return min((pair.cold for pair in self.pairs), key=lambda run: run.seconds)

    def copy_sources(self, folder: Path) -> None:
        if not self.root.exists():
            shutil.copytree(folder, self.root, symlinks=True,
                            ignore=shutil.ignore_patterns("*.o", "*.a", ".flowlog", ".git"))
        database = (folder / "compile_commands.json").read_text()
        (self.root / "compile_commands.json").write_text(
            database.replace(str(folder), str(self.root)))

    def analyze(self, *options: str) -> Run:
        stats = self.work / "stats.json"
        command = [self.arguments.analyzer, self.root, "--root", self.root, "--cache", self.cache,
                   "--stats", stats, "--allow-incomplete"]
        if "--print" not in options:
            command += ["--format=json", *self.arguments.options]
        start = time.perf_counter()
        process = subprocess.run([*command, *options], capture_output=True)
        seconds = time.perf_counter() - start
        if process.returncode > 1 or process.returncode < 0:
            sys.exit(f"exit status {process.returncode}:\n{process.stderr.decode()}")
        return Run(seconds, process.stdout, json.loads(stats.read_text()))

    def function_types(self) -> dict[str, str]:
        """Of the functions whose address is taken. The measured cache is left alone."""
        with tempfile.TemporaryDirectory() as cache:
            shutil.copytree(self.cache / "units", Path(cache) / "units")
            lines = self.analyze("--cache", cache, "--analysis", "flowlog/schema.dl",
                                 "--print", "declared_as").output.decode().splitlines()
        return {line.split("\t")[0].rpartition(":")[2]: line.split("\t")[1] for line in lines}

    def edits(self, kind: str) -> Iterator[Edit]:
        chance = random.Random(f"{self.arguments.seed} {kind}")
        entries = json.loads((self.root / "compile_commands.json").read_text())
        paths = {(Path(entry["directory"]) / entry["file"]).resolve() for entry in entries}
        sources = sorted(path for path in paths if path.is_relative_to(self.root) and path.exists())
        if kind == "header":
            headers = (path for path in self.root.rglob("*.h") if not path.is_symlink())
            return edit_sites.new_members(sorted(headers), chance)
        if kind == "pointer":
            return edit_sites.other_functions(sources, self.function_types(), chance)
        return (edit_sites.comments if kind == "comment" else edit_sites.removals)(sources, chance)

    def record(self, kind: str, place: str, run: Run, expected: bytes | None) -> None:
        self.runs.setdefault(kind, []).append(run)
        differs = expected is not None and run.output != expected
        self.mismatches += differs
        slowest = max(run.stats["strata"], key=lambda stratum: float(stratum["seconds"]))
        print(f"{kind} {place}: {run.describe()}; "
              f"facts -{run.facts('removed')} +{run.facts('added')}; strata "
              f"{len(run.strata('updated'))} updated, {len(run.strata('recomputed'))} recomputed, "
              f"slowest {slowest['name']} {slowest['seconds'] * 1000:.0f}"
              f"{'; DIFFERS FROM A FRESH RUN' if differs else ''}", file=sys.stderr, flush=True)

    def place(self, edit: Edit) -> str:
        line = edit_sites.read(edit.path).count("\n", 0, edit.start) + 1
        return f"{edit.path.relative_to(self.root)}:{line}"

    def try_edit(self, kind: str, edit: Edit) -> bool:
        """Makes the edit and undoes it. A removed statement comes back as an added one."""
        place = self.place(edit)
        with applied(edit):
            run = self.analyze()
            counts = run.stats["units_failed"] == self.cold.stats["units_failed"] and (
                kind == "comment" or run.facts("added") + run.facts("removed") > 0)
            if counts:
                fresh = self.analyze("--no-cache").output if self.arguments.verify else None
                self.record("removed" if kind == "statement" else kind, place, run, fresh)
        undone = self.analyze()
        if counts and kind != "header":
            self.file_edits.append((max(run.seconds, undone.seconds), edit))
        if counts and kind == "statement":
            self.record("added", place, undone, self.uncached.output)
        elif undone.output != self.uncached.output:
            self.record("undone", place, undone, self.uncached.output)
        return bool(counts)

    def replay(self) -> None:
        for name, run in ("cold", self.cold), ("without a cache", self.uncached):
            print(f"{name}: {run.describe()}", file=sys.stderr)
        time.sleep(SECONDS_FOR_STAMPS_TO_SETTLE)
        for _ in range(3):
            self.record("no change", "", self.analyze(), self.uncached.output)
        for kind in self.arguments.kinds.split(","):
            wanted = self.arguments.header_edits if kind == "header" else self.arguments.edits
            edits = self.edits(kind)
            while wanted > 0 and (edit := next(edits, None)):
                wanted -= self.try_edit(kind, edit)

    def choose_changes(self) -> dict[str, list[Edit]]:
        """Nothing, each of the slowest edits, and the slowest of every file all at once."""
        edits = [edit for _, edit in sorted(self.file_edits, key=lambda timed: -timed[0])]
        by_file = {edit.path: edit for edit in reversed(edits)}
        return {"none": [],
                **{self.place(edit): [edit] for edit in edits[:self.arguments.slowest]},
                f"{len(by_file)} files at once": list(by_file.values())}

    def time_again(self) -> list[str]:
        """The worst of many single runs mostly shows the machine's noise. So some changes are made
        and undone after each further pair of fresh runs, and compared with that pair. Returns a
        table of the medians."""
        changes = self.choose_changes()
        ratios: dict[str, list[list[float]]] = {name: [] for name in changes}
        for _ in range(self.arguments.repeats):
            pair = self.start_afresh()
            for name, edits in changes.items():
                with applied(*edits):
                    made = self.analyze()
                runs = made, self.analyze()
                self.mismatches += runs[1].output != pair.uncached.output
                ratios[name].append(
                    [run.seconds / pair.cold.seconds for run in runs]
                    + [run.phase("solve") / pair.uncached.phase("solve") for run in runs])
        lines = ["| change, timed again | command, of a cold run | undone "
                 "| solving, of a fresh solve | undone |", "|---" * 5 + "|"]
        for name, rows in ratios.items():
            cells = " | ".join(f"{statistics.median(column):.1%}" for column in zip(*rows))
            lines.append(f"| {name} | {cells} |")
        return lines

    def summarize(self, size: int) -> None:
        cold, solve = self.cold.seconds, self.uncached.phase("solve")
        saving = statistics.median(
            sum(pair.cold.phase(name) - pair.uncached.phase(name)
                for name in ("link", "solve", "save")) / pair.uncached.seconds
            for pair in self.pairs)
        caching = statistics.median(pair.cold.seconds / pair.uncached.seconds - 1
                                    for pair in self.pairs)
        print(f"cold run: {cold:.2f} s; without a cache: {self.uncached.seconds:.2f} s, of which "
              f"{solve:.2f} s solving; saving the state adds {saving:.1%}, "
              f"and the whole cache {caching:.1%}; it has {size / 1e6:.0f} MB\n")
        print("| edit | runs | command, of a cold run | four in five | worst "
              "| solving, times faster | worst | updates | facts removed | added |")
        print("|---" * 10 + "|")
        for kind, runs in self.runs.items():
            shares = sorted(run.seconds / cold for run in runs)
            speedups = [solve / run.phase("solve") for run in runs]
            print(f"| {kind} | {len(runs)} | {statistics.median(shares):.1%} "
                  f"| {shares[math.ceil(len(shares) * 0.8) - 1]:.1%} | {shares[-1]:.1%} "
                  f"| {statistics.median(speedups):.1f} | {min(speedups):.1f} "
                  f"| {sum(run.is_update() for run in runs)} "
                  f"| {statistics.median(run.facts('removed') for run in runs):.0f} "
                  f"| {statistics.median(run.facts('added') for run in runs):.0f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Options after -- go to each run.")
    parser.add_argument("analyzer", help="the path of flowlog-analyze")
    parser.add_argument("folder", type=Path, help="the sources, with compile_commands.json on top")
    parser.add_argument("--edits", type=int, default=7, help="of each kind")
    parser.add_argument("--header-edits", type=int, default=2)
    parser.add_argument("--slowest", type=int, default=8, help="edits to time again")
    parser.add_argument("--repeats", type=int, default=0,
                        help="of those, each time after fresh runs without and with a cache")
    parser.add_argument("--kinds", default=",".join(KINDS), help="default: %(default)s")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--verify", action="store_true", help="compare each edit with a fresh run")
    parser.add_argument("--work", type=Path, help="keep the copy here, for the next time")
    split = sys.argv.index("--") if "--" in sys.argv else len(sys.argv)
    arguments = parser.parse_args(sys.argv[1:split])
    arguments.options = sys.argv[split + 1:]
    if not set(arguments.kinds.split(",")) <= set(KINDS):
        parser.error(f"--kinds takes some of {','.join(KINDS)}")
    if not (arguments.folder / "compile_commands.json").is_file():
        parser.error(f"{arguments.folder} has no compile_commands.json")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(arguments, (arguments.work or Path(scratch)).resolve())
        bench.replay()
        size = sum(path.stat().st_size for path in bench.cache.rglob("*"))
        slowest = bench.time_again() if arguments.repeats > 0 else []
        bench.summarize(size)
        print("", *slowest, sep="\n")
    sys.exit(f"{bench.mismatches} runs differ from fresh ones" if bench.mismatches else 0)


if __name__ == "__main__":
    main()
