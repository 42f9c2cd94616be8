"""The benchmark's workloads run at a small scale, and the optimizer leaves their answers alone."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

from generate import GENERATORS, generate, program_of

SCALE = 0.02


def files_in(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


class WorkloadTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def results(self, workload, *options):
        program = self.folder / "program.dl"
        program.write_text(program_of(workload).read_text().replace(".printsize", ".output"))
        output = Path(tempfile.mkdtemp(dir=self.folder))
        result = subprocess.run(
            [os.environ["FLOWLOG"], program, "-F", self.folder / workload, "-D", output, *options],
            capture_output=True, text=True, check=False)
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        return files_in(output)

    def test_answers_do_not_depend_on_the_settings(self):
        for workload in GENERATORS:
            with self.subTest(workload):
                generate(workload, self.folder / workload, seed=1, scale=SCALE)
                plain = self.results(workload, "-j1", "--disable=plan,sip,fusion,sharing,simd")
                self.assertGreater(sum(text.count("\n") for text in plain.values()), 100)
                self.assertTrue(self.results(workload, "-j3") == plain)

    def test_the_seed_decides_the_facts(self):
        for name, seed in [("first", 1), ("again", 1), ("other", 2)]:
            generate("doop", self.folder / name, seed, SCALE)
        self.assertTrue(files_in(self.folder / "first") == files_in(self.folder / "again"))
        self.assertTrue(files_in(self.folder / "first") != files_in(self.folder / "other"))


if __name__ == "__main__":
    unittest.main()
