"""Whatever happens to the cache costs time, and never the right answer."""

import os
import resource
import shutil
import subprocess
import time
import unittest

from project import BIN, ProjectTest, analyze

REQUEST = ["compile_commands.json", "--analysis=rules.dl", "--print=taken"]
RULES = """#include "flowlog/schema.dl"
.decl taken(object: Object)
taken(object) :- address(_, object).
"""


class Faults(ProjectTest):
    def setUp(self):
        super().setUp()
        self.write_project({"a.c": "", "b.c": "int b, *q = &b;"})
        self.write("rules.dl", RULES)
        self.cache = self.root / ".flowlog"
        self.step = 0
        self.edit()
        self.check()

    def edit(self):
        self.step += 1
        self.write("a.c", f"int x{self.step}, *p = &x{self.step};")

    def expected(self):
        return f"b\nx{self.step}\n"

    def check(self, **options):
        process = analyze(*REQUEST, cwd=self.root, **options)
        self.assertEqual((process.returncode, process.stdout), (0, self.expected()), process.stderr)
        return process.stderr

    def start(self, *arguments):
        return subprocess.Popen([BIN / "flowlog-analyze", *REQUEST, *arguments], cwd=self.root,
                                text=True, stdout=subprocess.PIPE, stderr=subprocess.PIPE)

    def files(self):
        return sorted(path for path in self.cache.rglob("*")
                      if path.is_file() and path.name != ".gitignore")

    def test_a_damaged_file_of_any_kind(self):
        def flip(data):
            return data[:len(data) // 2] + bytes([data[len(data) // 2] ^ 4]) \
                + data[len(data) // 2 + 1:]

        def other_version(data):
            at = data.index(b"\0") + 1
            return data[:at] + bytes([data[at] + 1]) + data[at + 1:]

        self.assertEqual(len(self.files()), 6)
        for damage in flip, other_version, lambda data: data[:len(data) // 2]:
            for index in range(6):
                path = self.files()[index]
                path.write_bytes(damage(path.read_bytes()))
                self.edit()
                self.check()
        self.assertTrue(self.stats(*REQUEST[1:])["state_reused"])

    def test_files_of_different_runs_are_not_mixed(self):
        for extension in ".state", ".link", ".units":
            path, = self.cache.glob(f"states/*{extension}")
            older = path.read_bytes()
            self.edit()
            self.check()
            path.write_bytes(older)
            self.edit()
            self.check()

    def test_killed_at_any_moment(self):
        self.edit()
        start = time.monotonic()
        self.check()
        seconds = time.monotonic() - start
        for tenth in range(5, 11):
            self.edit()
            report = self.write("report", "old")
            with self.start("--output=report") as process:
                time.sleep(seconds * tenth / 10)
                process.kill()
            self.assertIn(report.read_text(), ["old", self.expected()])
            self.check()
        self.assertEqual(len(self.files()), 6)

    def test_what_a_killed_run_left_is_removed(self):
        for path in self.files():
            shutil.copy(path, f"{path}.123.tmp")
        mine = self.write(".flowlog/units/notes.txt", "")
        self.check()
        self.assertEqual(len(self.files()), 7)
        self.assertTrue(mine.exists())

    def test_failed_writes(self):
        for limit in 0, 100:
            self.edit()
            errors = self.check(
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))
            self.assertIn("warning: the cache cannot be written", errors)
            self.assertIn("File too large", errors)
            self.assertEqual(self.check(), "")

    def test_a_read_only_cache(self):
        # Permissions do not bind a process that may override them.
        drop = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
        folders = [self.cache, self.cache / "units", self.cache / "states"]
        for folder in folders:
            folder.chmod(0o555)
            self.addCleanup(folder.chmod, 0o755)
        before = [(path, path.read_bytes()) for path in self.files()]
        for warns in False, True:
            process = subprocess.run([*drop, BIN / "flowlog-analyze", *REQUEST], cwd=self.root,
                                     capture_output=True, text=True)
            self.assertEqual((process.returncode, process.stdout), (0, self.expected()))
            self.assertEqual("cannot be written" in process.stderr, warns)
            self.edit()
        self.assertEqual([(path, path.read_bytes()) for path in self.files()], before)

    def test_several_runs_at_once(self):
        for fresh in False, True, False:
            if fresh:
                shutil.rmtree(self.cache)
            self.edit()
            for process in [self.start() for _ in range(4)]:
                self.assertEqual(process.communicate(), (self.expected(), ""))
        self.check()
        self.assertEqual(len(self.files()), 6)


if __name__ == "__main__":
    unittest.main()
