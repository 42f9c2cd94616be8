#!/usr/bin/env python3
"""Runs the core borrow checker on the rustc facts in a checkout of rust-lang/polonius.

Each function's errors are compared with those that the checkout's tests expect. The tests name
points for move and subset errors, and for loans say only whether there are any.
"""

import argparse
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from analyzer import BUILT_ANALYZER, CheckError, run_check

RULES = Path(__file__).resolve().parents[2] / "analyses/polonius/rustc.dl"

Rows = frozenset[tuple[str, ...]]


@dataclass(frozen=True)
class Errors:
    loans: bool = False
    moves: Rows = frozenset()
    subsets: Rows = frozenset()


# Every other function is free of errors.
EXPECTED = {
    "smoke-test/return_ref_to_local": Errors(loans=True),
    "smoke-test/use_while_mut": Errors(loans=True),
    "smoke-test/use_while_mut_fr": Errors(loans=True),
    "smoke-test/well_formed_function_inputs": Errors(loans=True),
    "smoke-test/basic_move_error": Errors(moves=frozenset({("mp1", "Mid(bb9[20])")})),
    "smoke-test/conditional_init": Errors(moves=frozenset({("mp1", "Mid(bb6[19])")})),
    "subset-relations/missing_subset": Errors(subsets=frozenset(
        ("'_#2r", "'_#1r", point) for point in ("Mid(bb0[0])", "Start(bb0[1])", "Mid(bb0[1])"))),
    "vec-push-ref/foo1": Errors(loans=True),
    "vec-push-ref/foo2": Errors(loans=True),
}


def read_rows(path: Path) -> Rows:
    """rustc quotes each cell, and escapes the apostrophe of an origin."""
    return frozenset(tuple(cell.strip('"').replace("\\'", "'") for cell in line.split("\t"))
                     for line in path.read_text().splitlines())


def find_errors(flowlog: str, facts: Path) -> Errors:
    with tempfile.TemporaryDirectory() as scratch:
        result = subprocess.run([flowlog, str(RULES), "-F", str(facts), "-D", scratch],
                                capture_output=True, text=True, errors="replace")
        if result.returncode:
            raise CheckError(f"flowlog failed on {facts}\n{result.stderr.rstrip()}")
        return Errors(bool(read_rows(Path(scratch, "errors.csv"))),
                      read_rows(Path(scratch, "move_errors.csv")),
                      read_rows(Path(scratch, "subset_errors.csv")))


def check() -> bool:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("checkout", type=Path, help="the checkout, or its inputs folder")
    parser.add_argument("--flowlog", default=str(BUILT_ANALYZER.with_name("flowlog")),
                        metavar="PROGRAM", help="by default the one in build/bin")
    options = parser.parse_args()
    inputs = options.checkout / "inputs"
    inputs = inputs if inputs.is_dir() else options.checkout
    folders = {f"{folder.parents[1].name}/{folder.name}": folder
               for folder in sorted(inputs.glob("*/nll-facts/*/"))}
    if missing := sorted(EXPECTED.keys() - folders.keys()):
        raise CheckError(f"{inputs} has no nll-facts for {', '.join(missing)}")
    agreed = 0
    for name, folder in folders.items():
        found, expected = find_errors(options.flowlog, folder), EXPECTED.get(name, Errors())
        agreed += found == expected
        if found != expected:
            print(f"{name}: expected {expected}, found {found}")
    print(f"{agreed} of {len(folders)} functions have the expected errors")
    return agreed == len(folders)


if __name__ == "__main__":
    run_check(check)
