"""Runs a command under callgrind, and reads the calls that it made."""

import subprocess
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from analyzer import CheckError


class Function(NamedTuple):
    file: str
    name: str


class Call(NamedTuple):
    file: str
    line: int
    caller: Function
    callee: Function


def parse(lines: Iterable[str]) -> Iterator[Call]:
    """Reads a profile that was written without compressed names or positions."""
    function_file = file = callee_file = callee_name = ""
    caller = Function("", "")
    position_follows = False
    for line in lines:
        key, _, value = line.rstrip("\n").partition("=")
        if position_follows:
            callee = Function(callee_file or file, callee_name)
            yield Call(file, int(line.split()[0]), caller, callee)
            callee_file = ""
        elif key == "fl":
            function_file = file = value
        elif key in ("fi", "fe"):
            file = value
        elif key == "fn":
            caller = Function(function_file, value)
            file = function_file
        elif key in ("cfi", "cfl"):
            callee_file = value
        elif key == "cfn":
            callee_name = value
        position_follows = key == "calls"


def observe(command: list[str]) -> set[Call]:
    """Returns the calls of the command's process, and of those that it forks."""
    with tempfile.TemporaryDirectory() as folder:
        result = subprocess.run(
            ["valgrind", "--quiet", "--tool=callgrind", f"--callgrind-out-file={folder}/%p",
             "--compress-strings=no", "--compress-pos=no", "--separate-recs=1", *command],
            stdout=subprocess.DEVNULL)
        if result.returncode:
            raise CheckError(f"{command[0]} exited with {result.returncode} under callgrind")
        calls: set[Call] = set()
        for profile in Path(folder).iterdir():
            calls.update(parse(profile.read_text(errors="replace").splitlines()))
        return calls
