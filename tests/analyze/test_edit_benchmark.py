"""bench/edits.py finds each kind of edit, and leaves the sources as they were."""

import subprocess
import sys
import unittest

from project import BIN, CHECKOUT, ProjectTest

FILES = {
    "a.h": "struct pair {\n    int *first;\n};\n",
    "a.c": '#include "a.h"\nvoid one(void) {}\nvoid two(void) {}\nint x;\n'
           "void (*hooks[])(void) = {one, two};\n"
           "void set(struct pair *pair) {\n    pair->first = &x;\n}\nstruct pair global;\n",
}


class EditBenchmark(ProjectTest):
    def test_each_kind_is_replayed_and_verified(self):
        work = self.root / "work"
        self.root /= "project"
        self.write_project(FILES)
        process = subprocess.run(
            [sys.executable, "-B", CHECKOUT / "bench/edits.py", BIN / "flowlog-analyze", self.root,
             "--work", work, "--verify", "--", "--analysis=andersen"],
            capture_output=True, text=True)
        self.assertEqual(process.returncode, 0, process.stderr)
        table = [line.strip("| ").split(" | ") for line in process.stdout.splitlines()
                 if line.startswith("| ")][1:]
        self.assertEqual([(row[0], row[1], row[-2] != "0" or row[-1] != "0") for row in table], [
            ("no change", "3", False), ("comment", "1", False), ("removed", "1", True),
            ("added", "1", True), ("pointer", "1", True), ("header", "1", True)])
        for name, text in FILES.items():
            self.assertEqual((work / "copy" / name).read_text(), text)


if __name__ == "__main__":
    unittest.main()
