"""The engines that flowlog is compared with. Each command prints lines like those of .printsize."""

import hashlib
import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Protocol

from cases import BIN, Case
from generate import directed

Rows = dict[str, set[str]]


class Peer(Protocol):
    name: str
    factor: float  # of the cases' scales

    def command(self, case: Case, facts: Path, threads: int) -> list[str]: ...

    def rows(self, case: Case, facts: Path) -> Rows: ...


def output_rows(engine: Path | str, case: Case, facts: Path) -> Rows:
    """The rows of the relations whose sizes the program prints."""
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "rows.dl")
        program.write_text(case.program.read_text().replace(".printsize", ".output"))
        subprocess.run([engine, program, "-w", "-F", facts, "-D", folder], check=True)
        return {path.stem: set(path.read_text().splitlines())
                for path in Path(folder).glob("*.csv")}


class Souffle:
    name = "Souffle"
    factor = 1.0

    def __init__(self, work: Path) -> None:
        self.folder = work / "souffle"

    def command(self, case: Case, facts: Path, threads: int) -> list[str]:
        """Code that is compiled for one thread has no locks."""
        options = [f"--jobs={min(threads, 2)}", f"--pragma=RamSIPS:{case.order}"]
        digest = hashlib.sha256(f"{options}{case.program.read_text()}".encode()).hexdigest()
        binary = self.folder / f"{case.workload}_{digest[:12]}"
        if not binary.exists():
            self.folder.mkdir(parents=True, exist_ok=True)
            subprocess.run(["souffle", "-w", *options, "-o", binary, case.program], check=True)
        return [str(binary), "-F", str(facts), "-j", str(threads)]

    def rows(self, case: Case, facts: Path) -> Rows:
        return output_rows("souffle", case, facts)


class Gringo:
    """It has one thread, and needs far more memory, so it gets smaller inputs."""

    name = "gringo"
    factor = 0.1

    def __init__(self, work: Path) -> None:
        self.folder = work / "gringo"

    def translate(self, case: Case, facts: Path) -> Path:
        """The plan shows each rule without macros, disjunctions and further heads."""
        plan = subprocess.run([BIN / "flowlog", case.program, "--show=plan"], check=True,
                              capture_output=True, text=True).stdout
        lines = [re.sub(r"!(?!=)", "not ", re.sub(r"_'|\b(?=[a-z]\w*\b(?!\())", "V", line))
                 for line in plan.splitlines() if line[:1].isalpha()]
        for relation in directed(case.program, "input"):
            for row in (facts / f"{relation}.facts").read_text().splitlines():
                cells = (cell if cell.isdigit() else f'"{cell}"' for cell in row.split("\t"))
                lines.append(f"{relation}({','.join(cells)}).")
        self.folder.mkdir(parents=True, exist_ok=True)
        path = self.folder / f"{facts.name}.lp"
        path.write_text("\n".join(lines))
        return path

    def command(self, case: Case, facts: Path, threads: int) -> list[str]:
        relations = " ".join(directed(case.program, "printsize"))
        count = ('{ n[$1]++ } END { split(names, list, " "); '
                 'for (i in list) print list[i] "\\t" n[list[i]] + 0 }')
        return ["bash", "-c", 'set -o pipefail; gringo --text --warn=none "$1" | '
                'awk -F "(" -v names="$2" "$3"', "bash", str(self.translate(case, facts)),
                relations, count]

    def rows(self, case: Case, facts: Path) -> Rows:
        atoms = subprocess.run(["gringo", "--text", "--warn=none", self.translate(case, facts)],
                               check=True, capture_output=True, text=True).stdout
        return {relation: {row.replace(",", "\t").replace('"', "")
                           for row in re.findall(rf"(?m)^{relation}\((.*)\)\.$", atoms)}
                for relation in directed(case.program, "printsize")}


def choose_peer(work: Path) -> Peer:
    if shutil.which("souffle"):
        return Souffle(work)
    return Gringo(work)
