"""The benchmark's cases: a program, and where its facts come from."""

import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from facts import Facts
from generate import directed, generate, program_of

BENCH = Path(__file__).resolve().parent
BIN = BENCH.parent / "build/bin"


@dataclass(frozen=True)
class Case:
    workload: str
    scale: float = 1  # of the generator
    code_base: str = ""  # its facts are those of this one, and its scale is the part of them
    order: str = "all-bound"  # the heuristic by which Souffle orders its joins
    has_peer: bool = True  # neither peer has recursive aggregates

    @property
    def name(self) -> str:
        return f"{self.workload}-{self.code_base}" if self.code_base else self.workload

    @property
    def program(self) -> Path:
        return program_of(self.workload)


CASES = [
    Case("tc", 1.2),
    Case("sg", 1.8, order="delta-max-bound"),
    Case("andersen", 1.5),
    Case("andersen", code_base="sqlite"),
    Case("cspa", 0.22),
    Case("cspa", 0.22, code_base="lua"),
    Case("contexts", 10),
    Case("csda", 1.3),
    Case("dyck", 2.5),
    Case("reach", 5),
    Case("bipartite", 2),
    Case("hops", 5),
    Case("ticks"),
    Case("triangles"),
    Case("galen", 1.3),
    Case("polonius", 1.5, order="delta-max-bound"),
    Case("crdt", 1.4, order="delta-max-bound"),
    Case("doop", 0.6),
    Case("cc", 2, has_peer=False),
    Case("sssp", 2, has_peer=False),
]


def prepare_code_bases(work: Path, *names: str) -> Path:
    folder = work / "corpora"
    subprocess.run([BENCH.parent / "corpora/prepare", folder, *names], check=True,
                   stdout=sys.stderr)
    return folder


def extract(case: Case, work: Path, folder: Path, part: float) -> None:
    """Names become numbers in their sorted order, which is by file and function."""
    lines = subprocess.run(
        [BIN / "flowlog-analyze", prepare_code_bases(work, case.code_base) / case.code_base,
         "--no-cache", "--analysis", BENCH / "statements.dl", "--print", "statement"],
        check=True, capture_output=True, text=True).stdout.splitlines()
    rows = [line.split("\t") for line in lines]
    names = sorted({name for row in rows for name in row[1:]})
    numbers = {name: number for number, name in enumerate(names)}
    facts = Facts(0, 1)
    for relation, left, right in rows:
        if max(numbers[left], numbers[right]) < part * len(names):
            facts.add(relation, numbers[left], numbers[right])
    facts.write(folder, directed(case.program, "input"))


def facts_of(case: Case, work: Path, factor: float = 1) -> Path:
    """The folder of the case's facts, at `factor` times its scale. They are made once."""
    folder = work / "facts" / f"{case.name}-{case.scale * factor:g}"
    if not folder.exists():
        partial = folder.with_name("partial")
        if case.code_base:
            extract(case, work, partial, case.scale * factor)
        else:
            generate(case.workload, partial, 1, case.scale * factor)
        partial.rename(folder)
    return folder
