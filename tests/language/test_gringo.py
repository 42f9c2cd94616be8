"""Random programs give the same rows in flowlog, under each --disable setting, as in gringo."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

from random_programs import INPUTS, random_programs

PROGRAMS_PER_SETTING = int(os.environ.get("PROGRAMS_PER_SETTING", 40))
SETTINGS = [["-j1"], ["-j3"], ["--disable=plan,sip,fusion,sharing,simd"],
            *([f"--disable={name}"] for name in ["plan", "sip", "fusion", "sharing", "simd"])]


def gringo_atoms(program):
    result = subprocess.run(["gringo", "--text", "--warn=none"], input=program, text=True,
                            stdout=subprocess.PIPE, check=True)
    return {line for line in result.stdout.splitlines() if not line.startswith("#")}


def flowlog_atoms(program, options):
    """The rows, as gringo spells them."""
    spelling = str.maketrans("[]\t", "(),", " ")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "random.dl").write_text(program)
        subprocess.run([os.environ["FLOWLOG"], "random.dl", *options], cwd=folder, check=True)
        return {f"{path.stem}({row.translate(spelling)})."
                for path in Path(folder).glob("*.csv") for row in path.read_text().splitlines()}


class GringoTest(unittest.TestCase):
    def test_random_programs(self):
        for index, options in enumerate(SETTINGS):
            seeds = range(index * PROGRAMS_PER_SETTING, (index + 1) * PROGRAMS_PER_SETTING)
            with self.subTest(options=options, seeds=seeds):
                program = random_programs(seeds)
                expected = gringo_atoms(program.gringo)
                self.assertEqual(sorted(flowlog_atoms(program.datalog, options) ^ expected), [])
                nonempty = {atom.partition("(")[0] for atom in expected}
                self.assertGreater(len(nonempty), (INPUTS + 3) * len(seeds))


if __name__ == "__main__":
    unittest.main()
