"""A folder with a small program, and a way to run the flowlog command in it."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

PROGRAM = """\
.decl edge(from: symbol, to: symbol)
.input edge
.decl path(from: symbol, to: symbol)
.output path
.printsize path
path(x, y) :- edge(x, y).
path(x, z) :- path(x, y), edge(y, z).
"""
PATHS = "a\tb\na\tc\nb\tc\n"


class CommandCase(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.write("paths.dl", PROGRAM)
        self.write("in/edge.facts", "b\tc\na\tb\n")

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(text)

    def run_flowlog(self, *arguments, status=0, stdout=subprocess.PIPE, text="", **options):
        result = subprocess.run([os.environ["FLOWLOG"], *arguments], cwd=self.folder, input=text,
                                stdout=stdout, stderr=subprocess.PIPE, text=True, **options)
        self.assertEqual(result.returncode, status, result.stderr)
        return result
