"""Hangs, signals and full disks."""

import os
import re
import resource
import shutil
import signal
import subprocess
import time
import unittest
from pathlib import Path

from project import BIN, CHECKOUT, FACTS_ONLY, ProjectTest, analyze


def is_running(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def worker_of(process):
    """0 until it has one."""
    return int(Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text() or 0)


class Faults(ProjectTest):
    def wait_for(self, condition):
        deadline = time.monotonic() + 60
        while not (result := condition()):
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.02)
        return result

    def start(self, *arguments):
        process = self.enterContext(subprocess.Popen(
            [BIN / "flowlog-analyze", ".", "-j1", FACTS_ONLY, *arguments], cwd=self.root, text=True,
            stdout=subprocess.PIPE, stderr=subprocess.PIPE))
        self.addCleanup(process.kill)
        return process

    def start_hanging(self, *arguments):
        """Returns the process, and its worker, which waits to read a header that is a pipe."""
        self.write_project({"a.c": '#include "pipe.h" // the largest unit is the first',
                            "b.c": "int main(void) {}"})
        pipe = self.root / "pipe.h"
        pipe.unlink(missing_ok=True)
        os.mkfifo(pipe)
        process = self.start(*arguments)
        self.enterContext(pipe.open("w"))  # which waits for the reader
        return process, worker_of(process)

    def test_a_unit_whose_time_is_up_fails_alone(self):
        process, worker = self.start_hanging()
        os.kill(worker, signal.SIGALRM)
        report, errors = process.communicate(timeout=60)
        self.assertEqual(process.returncode, 3)
        self.assertIn("a.c: error: the parser did not finish in 600 seconds", errors)
        self.assertIn("Analysed 1 of 2 units with 1 function", report)

    def test_a_parser_that_is_blocked_is_given_up(self):
        process, _ = self.start_hanging()
        report, errors = process.communicate(timeout=60)
        self.assertEqual(process.returncode, 3)
        self.assertIn("a.c: error: the parser was blocked for 4 seconds", errors)
        self.assertIn("Analysed 1 of 2 units with 1 function", report)

    def test_a_pipe_that_the_parser_does_not_read_blocks_nothing(self):
        os.mkfifo(self.root / "pipe.h")
        self.write_project({"a.c": '#if 0\n#include "pipe.h"\n#endif\n#error on purpose\n',
                            "b.c": '// __has_include("pipe.h")\nint x;'})
        process = self.run_analyzer(FACTS_ONLY, status=3)
        self.assertIn("a.c:4:2: error: on purpose", process.stderr)
        self.assertIn("Analysed 1 of 2 units", process.stdout)
        self.write_database([("b.c", ["@pipe.h"])])
        self.assertIn("pipe.h: it is a pipe", self.run_analyzer(FACTS_ONLY, status=3).stderr)

    def test_a_crash_is_not_taken_for_a_limit(self):
        process, worker = self.start_hanging()
        os.kill(worker, signal.SIGSEGV)
        self.assertRegex(process.communicate(timeout=60)[1], "the parser (crashed|exited with)")

    def test_no_worker_outlives_the_command(self):
        for number, arguments, status in [(signal.SIGINT, [], -signal.SIGINT),
                                          (signal.SIGKILL, [], -signal.SIGKILL),
                                          (signal.SIGINT, ["--watch"], 0)]:
            process, worker = self.start_hanging(*arguments)
            process.send_signal(number)
            self.assertEqual(process.wait(60), status)
            self.wait_for(lambda: not is_running(worker))

    def test_a_file_that_cannot_be_written_whole_stays_as_it_was(self):
        self.write_project({"a.c": "int main(void) {}"})
        for option in "--output", "--write-baseline", "--stats":
            old = self.write("out/old", "the old contents")
            process = analyze(".", "--no-cache", FACTS_ONLY, option, old, cwd=self.root,
                              preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (9, 9)))
            self.assertEqual(process.returncode, 2)
            self.assertIn("old: error: cannot be written: File too large", process.stderr)
            self.assertEqual([path.read_text() for path in old.parent.iterdir()],
                             ["the old contents"])

    def test_facts_that_cannot_be_exported_fail_the_run(self):
        self.write_project({"a.c": "int main(void) {}"})
        process = analyze(".", "--no-cache", FACTS_ONLY, "--export-facts=out", cwd=self.root,
                          preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0)))
        self.assertEqual(process.returncode, 2)
        self.assertIn(".facts: error: cannot be written", process.stderr)
        self.assertFalse((self.root / "out/VERSION").exists())

    def test_a_parse_that_is_slow_for_another_reason_goes_on(self):
        self.write_project({"a.cpp": "constexpr int f() { for (;;); return 0; } int x[f()];"},
                           ["-fconstexpr-steps=2000000000"])
        process = self.start()
        worker = self.wait_for(lambda: worker_of(process))
        threads = Path(f"/proc/{worker}/task")
        for count in 3, 2:  # the third looks at the macros, and ends
            self.wait_for(lambda: len(list(threads.iterdir())) == count)
        os.kill(worker, signal.SIGALRM)
        self.assertIn("did not finish in 600 seconds", process.communicate(timeout=60)[1])

    @unittest.skipIf(b"san.so" in (BIN / "flowlog").read_bytes(), "sanitizers need address space")
    def test_the_system_runs_out_of_memory(self):
        self.write("runaway.dl", ".decl n(x: number, y: number)\n.output n\nn(0, 0).\n"
                                 "n(x + 1, y) :- n(x, _), y = range(x, 9000000, 9001).\n")
        process = subprocess.run(
            [BIN / "flowlog", "runaway.dl", "-j1"], cwd=self.root, capture_output=True, text=True,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (40 << 20, 40 << 20)))
        self.assertEqual(process.returncode, 1)
        self.assertIn("runaway.dl:4:1: error: out of memory\n", process.stderr)
        self.assertRegex(process.stderr, r"note: 'n' had \d+ tuples")

    @unittest.skipUnless(shutil.which("parallel"), "needs GNU parallel")
    def test_shards_run_as_the_manual_shows(self):
        self.write_project({f"{name}.c": f"int {name}, *p{name} = &{name};" for name in "abcde"})
        self.write("build/compile_commands.json", (self.root / "compile_commands.json").read_text())
        script = re.search(r"(?s)```\n(parallel .*?)\n```",
                           (CHECKOUT / "docs/incremental.md").read_text())[1]
        process = subprocess.run(["sh", "-ec", script], cwd=self.root, capture_output=True,
                                 text=True, env=os.environ | {"PATH": f"{BIN}:{os.environ['PATH']}",
                                                              "HOME": str(self.root)})
        self.assertEqual(process.returncode, 0, process.stderr)
        self.assertIn("parsed 0 units and had 5 in the cache", process.stderr)
        self.assertEqual(process.stdout, self.run_analyzer("--no-cache").stdout)


if __name__ == "__main__":
    unittest.main()
