"""Runs one command, and measures it."""

import subprocess
import tempfile
import time
from typing import NamedTuple

MEMORY_LIMIT = 10 << 30


class Measurement(NamedTuple):
    seconds: float
    megabytes: float
    sizes: list[str]  # the .printsize lines, sorted
    failure: str  # empty if it succeeded


def measure_once(command: list[str], limit: float) -> Measurement:
    """GNU time starts the command, whose peak memory would otherwise begin at that of Python."""
    with tempfile.NamedTemporaryFile("r") as peak:
        start = time.perf_counter()
        process = subprocess.run(
            ["timeout", str(limit), "prlimit", f"--as={MEMORY_LIMIT}",
             "time", "--quiet", "--format=%M", f"--output={peak.name}", *command],
            stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        seconds = time.perf_counter() - start
        failure = "timed out" if seconds >= limit else "failed" if process.returncode else ""
        return Measurement(seconds, int(peak.read() or 0) / 1024,
                           sorted(process.stdout.splitlines()), failure)


def measure(command: list[str], limit: float, repeats: int) -> Measurement:
    """The fastest of some runs, or the first that fails."""
    runs = [measure_once(command, limit)]
    while len(runs) < repeats and not runs[-1].failure:
        runs.append(measure_once(command, limit))
    return runs[-1] if runs[-1].failure else min(runs)
