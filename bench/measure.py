"""Runs one command, and measures it."""

import os
import subprocess
import tempfile
import threading
import time
from typing import NamedTuple


class Measurement(NamedTuple):
    seconds: float
    megabytes: float
    sizes: list[str]  # the .printsize lines, sorted
    failure: str  # empty if it succeeded


def measure_once(command: list[str], limit: float) -> Measurement:
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        with subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL) as process:
            timer = threading.Timer(limit, process.kill)
            timer.start()
            _, status, usage = os.wait4(process.pid, 0)
            timer.cancel()
        seconds = time.perf_counter() - start
        output.seek(0)
        failure = "timed out" if seconds >= limit else "failed" if status else ""
        return Measurement(seconds, usage.ru_maxrss / 1024, sorted(output), failure)


def measure(command: list[str], limit: float, repeats: int) -> Measurement:
    """The fastest of some runs, or the first that fails."""
    runs = [measure_once(command, limit)]
    while len(runs) < repeats and not runs[-1].failure:
        runs.append(measure_once(command, limit))
    return runs[-1] if runs[-1].failure else min(runs)
