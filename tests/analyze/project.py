"""A test case with a scratch project to run flowlog-analyze in."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("FLOWLOG_BIN", CHECKOUT / "build/bin"))

# Loading the other analyses takes most of a small run.
ONLY_ANDERSEN = ("--analysis=andersen",)
FACTS_ONLY = "--analysis=flowlog/schema.dl"


def analyze(*arguments, **options):
    """Runs the command, and returns the finished process."""
    command = [BIN / "flowlog-analyze", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=200, **options)


def rows(text):
    """The lines of --print, as tuples."""
    return [tuple(line.split("\t")) for line in text.splitlines()]


class ProjectTest(unittest.TestCase):
    maxDiff = None
    options = ()  # of every run

    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.root = Path(scratch.name).resolve()

    def write(self, name, contents):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(contents if isinstance(contents, bytes) else contents.encode())
        return path

    def write_project(self, files, flags=()):
        """Writes the files, and a database with an entry for each that is not a header."""
        for name, contents in files.items():
            self.write(name, contents)
        self.write_database([(name, flags) for name in files if not name.endswith(".h")])

    def write_database(self, units):
        """`units` are pairs of a file and its flags."""
        entries = [
            {"directory": str(self.root), "file": name, "arguments": ["cc", *flags, "-c", name]}
            for name, flags in units
        ]
        self.write("compile_commands.json", json.dumps(entries))

    def run_analyzer(self, *arguments, status=0, database="compile_commands.json"):
        process = analyze(*([database] if database else []), *self.options, *arguments,
                          cwd=self.root)
        self.assertEqual(process.returncode, status, process.stderr)
        return process

    def relation(self, name, *arguments):
        return rows(self.run_analyzer("--print", name, *arguments).stdout)

    def report(self, *arguments, status=0):
        return json.loads(self.run_analyzer("--format=json", *arguments, status=status).stdout)

    def stats(self, *arguments, status=0):
        self.run_analyzer("--stats", "stats.json", *arguments, status=status)
        return json.loads((self.root / "stats.json").read_text())
