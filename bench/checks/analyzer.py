"""What the checks share: running flowlog-analyze, and reading compilation databases."""

import argparse
import json
import shlex
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn

BUILT_ANALYZER = Path(__file__).resolve().parents[2] / "build/bin/flowlog-analyze"


class CheckError(Exception):
    """The check could not be carried out, as opposed to having failed."""


@dataclass(frozen=True)
class Entry:
    directory: Path
    file: Path
    arguments: tuple[str, ...]


def read_database(path: Path) -> list[Entry]:
    """Reads a database as Bear and CMake write it."""
    try:
        return [Entry(path.parent / entry["directory"],
                      (path.parent / entry["directory"] / entry["file"]).resolve(),
                      tuple(entry.get("arguments") or shlex.split(entry["command"])))
                for entry in json.loads(path.read_bytes())]
    except (ValueError, KeyError, TypeError) as error:
        raise CheckError(f"{path} is not a compilation database: {error!r}") from error


def new_parser(description: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--analyzer", default=str(BUILT_ANALYZER), metavar="PROGRAM",
                        help="flowlog-analyze; by default the one in build/bin")
    parser.add_argument("--analysis", default="andersen")
    return parser


def print_relation(options: argparse.Namespace, relation: str, *arguments: str) -> list[list[str]]:
    """Returns the rows of a relation, which must come from a complete analysis."""
    command = [options.analyzer, "--analysis", options.analysis, "--print", relation, *arguments]
    result = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if result.returncode:
        raise CheckError(f"{shlex.join(command)} exited with {result.returncode}\n"
                         f"{result.stderr.rstrip()}")
    return [line.split("\t") for line in result.stdout.splitlines()]


def run_check(check: Callable[[], bool]) -> NoReturn:
    """Exits with 0 if the check passes, 1 if it fails, and 2 if it cannot be carried out."""
    try:
        sys.exit(0 if check() else 1)
    except (CheckError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
