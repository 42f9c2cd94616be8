#!/usr/bin/env python3
"""Runs flowlog on the tests of a Souffle checkout, and compares it with their expected output.

A positive test is passed, refused with a message, or wrong. A negative test is rejected or
accepted. The exit status is 1 if an evaluation test is wrong, if any test crashes, or if fewer than
90% of the positive evaluation tests pass or of the negative semantic tests are rejected.
"""

import argparse
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import NamedTuple

REQUIRED_SHARE = 0.9


class Case(NamedTuple):
    folder: Path
    is_negative: bool
    prints_everything: bool


def list_cases(group: Path) -> list[Case]:
    listing = re.sub(r"#.*", "", (group / "CMakeLists.txt").read_text())
    calls = re.findall(r"^\s*(\w*(?:positive|negative)\w*_test)\(([\w-]+)", listing, re.MULTILINE)
    cases = {
        name: Case(group / name, "negative" in function, "stdout" in function)
        for function, name in calls
        if (group / name / f"{name}.dl").exists()
    }
    return list(cases.values())


def lines_of(contents: bytes) -> list[bytes]:
    return sorted(contents.splitlines())


def first_difference(case: Case, output: Path, printed: bytes) -> str:
    expected = case.folder / f"{case.folder.name}.out"
    if expected.exists() and lines_of(printed) != lines_of(expected.read_bytes()):
        return "the standard output differs"
    for path in sorted(case.folder.glob("*.csv")):
        written = output / path.name
        if not written.exists() or lines_of(written.read_bytes()) != lines_of(path.read_bytes()):
            return f"{path.name} differs"
    return ""


def run_case(flowlog: list[str], case: Case, seconds: float) -> tuple[str, str]:
    """Returns the outcome, and what to say about it."""
    facts = case.folder / "facts"
    with tempfile.TemporaryDirectory() as output:
        command = [
            *flowlog, "--no-warn", f"{case.folder.name}.dl",
            "-F", str(facts if facts.is_dir() else case.folder),
            "-D", "-" if case.prints_everything else output,
        ]
        try:
            result = subprocess.run(
                command, cwd=case.folder, stdin=subprocess.DEVNULL, capture_output=True,
                timeout=seconds, check=False)
        except subprocess.TimeoutExpired:
            return "timed out", ""
        message = result.stderr.decode(errors="replace").partition("\n")[0]
        if result.returncode == 1 and "error: " in message:
            return "rejected" if case.is_negative else "refused", message
        if result.returncode != 0:
            return "crashed", message
        if case.is_negative:
            return "accepted", ""
        difference = first_difference(case, Path(output), result.stdout)
        return "wrong" if difference else "passed", difference


def run_group(flowlog: list[str], group: Path, seconds: float, verbose: bool) -> Counter[str]:
    outcomes: Counter[str] = Counter()
    for case in list_cases(group):
        outcome, detail = run_case(flowlog, case, seconds)
        outcomes[outcome] += 1
        outcomes["negative" if case.is_negative else "positive"] += 1
        if verbose or outcome not in ("passed", "rejected"):
            print(f"{group.name}/{case.folder.name}: {outcome} {detail}".rstrip(), flush=True)
    print(f"{group.name}: " + ", ".join(f"{count} {name}" for name, count in outcomes.items()))
    return outcomes


def meets_bar(group: str, outcomes: Counter[str]) -> bool:
    if outcomes["crashed"]:
        return False
    if group == "evaluation":
        enough = outcomes["passed"] >= REQUIRED_SHARE * outcomes["positive"] > 0
        return enough and not outcomes["wrong"] and not outcomes["timed out"]
    if group == "semantic":
        return outcomes["rejected"] >= REQUIRED_SHARE * outcomes["negative"] > 0
    return True


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("flowlog", type=Path, help="the command to test")
    parser.add_argument("suite", type=Path, help="the tests folder of the checkout")
    parser.add_argument("groups", nargs="*", default=["evaluation", "semantic"])
    parser.add_argument("--option", action="append", default=[], help="one more for flowlog")
    parser.add_argument("--timeout", type=float, default=60, help="seconds for one test")
    parser.add_argument("--verbose", action="store_true", help="list the tests that pass too")
    arguments = parser.parse_args()
    flowlog = [str(arguments.flowlog.resolve()), *arguments.option]
    verdicts = [
        meets_bar(group, run_group(
            flowlog, arguments.suite.resolve() / group, arguments.timeout, arguments.verbose))
        for group in arguments.groups
    ]
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
