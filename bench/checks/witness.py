"""Tells which planted defects are real, by running them.

The program is built once, with AddressSanitizer and with every plant behind a switch. A plant is
real if the workload runs clean without it, and with it alone ends in the sanitizer's report of a
null dereference, a use after free or a double free.
"""

import json
import os
import re
import shutil
import socket
import subprocess
import tempfile
import time
import zlib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from analyzer import CheckError, Entry, read_database
from plants import KINDS, Plant, plant_switches

WORKLOADS = Path(__file__).resolve().parent / "workloads"
TIME_LIMIT = 20

HEADER = """\
int planted(int number);
#define PLANTED_NULL(number, value) \\
    ((value) == 0 && !(__builtin_classify_type(value) == 5 && planted(number)))
"""

# Says that the sanitizer has let the program start. Without PLANT in the environment, lists the
# plants that would have made a difference.
RUNTIME = """\
#include <stdio.h>
#include <stdlib.h>
__attribute__((constructor)) static void start(void) { dprintf(2, "\\nstarted\\n"); }
int planted(int number) {
    static char seen[1 << 16];
    static int chosen = -2;
    if (chosen == -2) chosen = getenv("PLANT") ? atoi(getenv("PLANT")) : -1;
    if (chosen < 0 && !seen[number]++) dprintf(2, "\\nexercised %d\\n", number);
    seen[number] = 1;
    return number == chosen;
}
"""

NULL_REPORT = re.compile(r"AddressSanitizer: SEGV on unknown address 0x0{8}")
FREE_REPORT = re.compile(r"AddressSanitizer: (heap-use-after-free|attempting double-free)")
BREAKDOWN = re.compile(r"AddressSanitizer:? (failed to|CHECK failed)|Failed to mmap")

Environment = dict[str, str]


def run_lua(program: Path, folder: Path, environment: Environment) -> str:
    runs = [subprocess.run([program, WORKLOADS / script], cwd=folder, env=environment, text=True,
                           errors="replace", stdin=subprocess.DEVNULL, capture_output=True,
                           timeout=TIME_LIMIT) for script in ("tour.lua", "edges.lua")]
    return "".join(run.stderr + ("\nfailed\n" if run.returncode else "") for run in runs)


def talk(address: Path, commands: str) -> None:
    with socket.socket(socket.AF_UNIX) as connection:
        connection.settimeout(TIME_LIMIT)
        connection.connect(str(address))
        connection.sendall(commands.encode() + b"\nQUIT\n")
        while connection.recv(1 << 16):
            pass


def redis_connections() -> list[str]:
    """The workload's first paragraph says how it is written."""
    limits = ("hash-max-listpack-entries", "set-max-intset-entries", "zset-max-listpack-entries",
              "list-max-listpack-size", "stream-node-max-entries")
    connections = []
    for number, text in enumerate((WORKLOADS / "tour.redis").read_text().split("\n\n")[1:]):
        if "make " not in text:
            connections.append(text)
            continue
        # A key that is absent must be so for each command.
        absent = [f"{line}\nDEL KEY" for line in text.split("\n") if not line.startswith("make ")]
        connections.append("\n".join(absent).replace(" KEY", " absent"))
        for limit in 128, 1:
            setting = "CONFIG SET " + " ".join(f"{name} {limit}" for name in limits) + "\n"
            commands = text.replace("make ", "").replace(" KEY", f" k{number}-{limit}")
            connections.append(setting + commands)
    return connections


def run_redis(program: Path, folder: Path, environment: Environment) -> str:
    address = folder / "socket"
    (folder / "redis.conf").write_text(f"port 0\nunixsocket {address}\ncrash-log-enabled no\n"
                                       'enable-debug-command yes\nsave ""\n')
    with open(folder / "errors", "w+", errors="replace") as errors:
        server = subprocess.Popen([program, "redis.conf"], cwd=folder, env=environment,
                                  stdout=subprocess.DEVNULL, stderr=errors)
        try:
            deadline = time.monotonic() + TIME_LIMIT
            while not address.exists() and server.poll() is None and time.monotonic() < deadline:
                time.sleep(0.01)
            time.sleep(0.01)  # from binding to listening
            try:
                for commands in redis_connections():
                    talk(address, commands)
            except (ConnectionError, FileNotFoundError):
                pass  # the server has died, and says why
            status = server.wait(TIME_LIMIT)
        finally:
            server.kill()
            server.wait()
        errors.seek(0)
        return errors.read() + ("\nfailed\n" if status else "")


@dataclass(frozen=True)
class Program:
    # Patterns for paths from the code base's folder.
    planted: str
    not_linked: str
    run: Callable[[Path, Path, Environment], str]


PROGRAMS = {
    "lua": Program(r"src/.*", r"src/luac\.c", run_lua),
    "redis": Program(r"src/.*", r"src/(redis-cli|redis-benchmark|cli_common|redisassert)\.c"
                                r"|deps/lua/src/(lua|luac|print)\.c|deps/linenoise/.*", run_redis),
}


def copy_code_base(source: Path, target: Path) -> list[Entry]:
    """Returns the entries of the copy's database, one for each file."""
    shutil.rmtree(target, ignore_errors=True)
    shutil.copytree(source, target, symlinks=True,
                    ignore=shutil.ignore_patterns("*.o", "*.a", "tests", "jemalloc", ".*"))
    database = target / "compile_commands.json"
    database.write_text(database.read_text().replace(str(source), str(target)))
    return list({entry.file: entry for entry in read_database(database)
                 if entry.file.suffix == ".c" and entry.file.exists()}.values())


def preprocessor_flags(entry: Entry) -> list[str]:
    return [word for word in entry.arguments if word.startswith(("-D", "-U", "-I", "-std="))]


class Witness:
    """Keeps the build and the verdicts in its folder, for later runs."""

    def __init__(self, source: Path, folder: Path, plants: list[Plant], jobs: int) -> None:
        self.program = PROGRAMS[source.name]
        self.folder = folder
        self.numbers = {each: number for number, each in enumerate(plants)}
        self.record = folder / "verdicts.json"
        self.verdicts: dict[str, list[str] | None] = {}
        names = [each.name for each in plants]
        built = folder / "plants.json"
        recipe = json.dumps([HEADER, RUNTIME, names])
        if not built.exists() or built.read_text() != recipe:
            self.build(source, jobs)
            built.write_text(recipe)
        self.workloads = zlib.crc32(b"".join(map(Path.read_bytes, sorted(WORKLOADS.iterdir()))))
        saved = json.loads(self.record.read_text()) if self.record.exists() else {}
        if saved.get("workloads") == self.workloads:
            self.exercised, self.verdicts = set(saved["exercised"]), saved["verdicts"]
            return
        log = self.run({})
        if "\nfailed\n" in log or "Sanitizer" in log:
            raise CheckError(f"the workload fails on {source.name} without any defect:\n"
                             + re.sub(r"\nexercised \d+\n", "", log))
        self.exercised = {names[int(number)] for number in re.findall(r"exercised (\d+)", log)}
        self.save()

    def save(self) -> None:
        self.record.write_text(json.dumps({"workloads": self.workloads,
                                           "exercised": sorted(self.exercised),
                                           "verdicts": self.verdicts}))

    def build(self, source: Path, jobs: int) -> None:
        entries = [entry for entry in copy_code_base(source, self.folder) if not re.fullmatch(
            self.program.not_linked, str(entry.file.relative_to(self.folder)))]
        (self.folder / "planted.h").write_text(HEADER)
        (self.folder / "planted.c").write_text(RUNTIME)
        for file in {each.file for each in self.numbers}:
            path = self.folder / file
            numbered = [(self.numbers[each], each) for each in self.numbers if each.file == file]
            path.write_text(plant_switches(path.read_text("latin-1"), numbered), "latin-1")

        def cc(directory: Path, *arguments: str | Path) -> None:
            result = subprocess.run(["cc", "-w", "-g1", "-fsanitize=address", *arguments],
                                    cwd=directory, capture_output=True, text=True, errors="replace")
            if result.returncode:
                raise CheckError(f"the build of {source.name} fails:\n{result.stderr.rstrip()}")

        def compile_unit(entry: Entry) -> Path:
            cc(entry.directory, *preprocessor_flags(entry), "-include", self.folder / "planted.h",
               "-c", entry.file, "-o", entry.file.with_suffix(".o"))
            return entry.file.with_suffix(".o")

        with ThreadPoolExecutor(jobs) as pool:
            objects = list(pool.map(compile_unit, entries))
        cc(self.folder, "planted.c", *objects, "-o", "program", "-lm", "-ldl", "-pthread")

    def run(self, environment: Environment) -> str:
        environment = {"PATH": os.environ["PATH"], "ASAN_OPTIONS": "detect_leaks=0", **environment}
        with tempfile.TemporaryDirectory() as folder:
            try:
                log = self.program.run(self.folder / "program", Path(folder), environment)
            except (subprocess.TimeoutExpired, TimeoutError):
                return "\nfailed\n"
        if "\nstarted\n" not in log or BREAKDOWN.search(log):
            raise CheckError("AddressSanitizer cannot run the program, so no plant can be judged; "
                             f"it needs an unlimited address space:\n{log.strip()}")
        return log.replace("\nstarted\n", "")

    def crash(self, chosen: Plant) -> list[str] | None:
        """The functions on the stack where the defect shows, innermost first, if it is real."""
        if chosen.name not in self.verdicts:
            log = self.run({"PLANT": str(self.numbers[chosen])})
            report = (NULL_REPORT if chosen.kind == KINDS[0] else FREE_REPORT).search(log)
            stack = log[report.start():].split("\n\n")[0] if report else ""
            self.verdicts[chosen.name] = re.findall(r"#\d+ \S+ in (\w+)", stack) if report else None
            self.save()
        return self.verdicts[chosen.name]
