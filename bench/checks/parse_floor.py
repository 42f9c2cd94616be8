#!/usr/bin/env python3
"""Times a cold analysis of each prepared code base against the time it takes only to parse it.

The parse floor is clang-19 -fsyntax-only over the same entries, with the same number of jobs.
"""

import argparse
import os
import re
import signal
import subprocess
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from analyzer import CheckError, Entry, new_parser, read_database, run_check

SOURCE_SUFFIXES = (".c", ".cc", ".cpp", ".cxx")
WRITES_THE_NEXT_WORD = ("-o", "-MF", "-MT", "-MQ", "-MJ")
WRITES_A_FILE = re.compile(r"-c$|-M|-Wp,-M|-save-temps")
ROW = "{:12} {:>7} {:>9} {:>11} {:>7} {:>9}"


class Run(NamedTuple):
    status: int
    seconds: float
    peak_bytes: int


def floor_command(entry: Entry) -> list[str]:
    compiler, *words = entry.arguments
    command = ["clang-19", "-fsyntax-only", "-Wno-everything"]
    if "++" in Path(compiler).name:
        command.append("--driver-mode=g++")
    return command + [word for previous, word in zip(["", *words], words)
                      if previous not in WRITES_THE_NEXT_WORD and word not in WRITES_THE_NEXT_WORD
                      and not WRITES_A_FILE.match(word) and not word.startswith("-Werror")]


def distinct_entries(database: Path) -> list[Entry]:
    """An entry that is listed twice is analysed once, so it must not count twice in the floor."""
    entries = [entry for entry in read_database(database)
               if entry.file.suffix in SOURCE_SUFFIXES and "-cc1" not in entry.arguments]
    return list({(entry.directory, *floor_command(entry)): entry for entry in entries}.values())


def time_floor(entries: list[Entry], jobs: int) -> float:
    def parse(entry: Entry) -> None:
        result = subprocess.run(floor_command(entry), cwd=entry.directory, capture_output=True,
                                text=True, errors="replace")
        if result.returncode:
            raise CheckError(f"clang-19 does not parse {entry.file}:\n{result.stderr.rstrip()}")

    start = time.monotonic()
    with ThreadPoolExecutor(jobs) as pool:
        list(pool.map(parse, entries))
    return time.monotonic() - start


def resident_bytes(process: int) -> int:
    """Of the process and all its descendants. Pages that they share count once for each."""
    try:
        pages = int(Path(f"/proc/{process}/statm").read_text().split()[1])
        children = [int(child) for path in Path(f"/proc/{process}/task").glob("*/children")
                    for child in path.read_text().split()]
    except OSError:  # it has just ended
        return 0
    return pages * os.sysconf("SC_PAGE_SIZE") + sum(map(resident_bytes, children))


def measure(command: list[str], time_limit: float) -> Run:
    start = time.monotonic()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, process_group=0)
    samples = [0]
    ended = threading.Event()

    def watch() -> None:
        while not ended.wait(0.05):
            samples.append(resident_bytes(process.pid))
            if time.monotonic() - start > time_limit:
                os.killpg(process.pid, signal.SIGKILL)
                return

    threading.Thread(target=watch, daemon=True).start()
    try:
        _, status, usage = os.wait4(process.pid, 0)
    except KeyboardInterrupt:
        os.killpg(process.pid, signal.SIGKILL)
        raise
    finally:
        ended.set()
    process.returncode = os.waitstatus_to_exitcode(status)
    # Sampling can miss a short peak; the kernel's figure is exact, but for one process only.
    return Run(process.returncode, time.monotonic() - start, max(*samples, usage.ru_maxrss * 1024))


def compare(options: argparse.Namespace, database: Path) -> bool:
    entries = distinct_entries(database)
    # The analysis goes first, so that it is the one to pay for files that are not yet in memory.
    with tempfile.TemporaryDirectory() as cache:
        run = measure([options.analyzer, str(database), "--analysis", options.analysis,
                       "--cache", cache, "-j", str(options.jobs)], options.time_limit)
    name = database.parent.name
    if run.status:
        outcome = "unfinished" if run.seconds > options.time_limit else f"exited with {run.status}"
        print(f"{name:12} {outcome} after {run.seconds:.1f} s, at {run.peak_bytes / 1e6:.0f} MB",
              flush=True)
        return False
    floor = time_floor(entries, options.jobs)
    print(ROW.format(name, len(entries), f"{floor:.2f}", f"{run.seconds:.2f}",
                     f"{run.seconds / floor:.2f}", f"{run.peak_bytes / 1e6:.0f}"), flush=True)
    return True


def main() -> bool:
    parser = new_parser(__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="filled by corpora/prepare")
    parser.add_argument("names", nargs="*", metavar="NAME", help="all that are there by default")
    parser.add_argument("-j", "--jobs", type=int, default=len(os.sched_getaffinity(0)))
    parser.add_argument("--time-limit", type=float, default=900, metavar="SECONDS",
                        help="for one analysis; 900 by default")
    options = parser.parse_intermixed_args()
    databases = [options.folder / name / "compile_commands.json" for name in options.names]
    databases = databases or sorted(options.folder.glob("*/compile_commands.json"))
    if not databases:
        raise CheckError(f"{options.folder} holds no code base; run corpora/prepare first")
    print(ROW.format("code base", "entries", "floor, s", "analysis, s", "ratio", "peak, MB"),
          flush=True)
    return all([compare(options, database) for database in databases])


if __name__ == "__main__":
    run_check(main)
