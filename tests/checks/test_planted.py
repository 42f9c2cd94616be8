"""Tests of how bench/checks/planted.py plants defects, and tells the real ones."""

import json
import subprocess
import tempfile
import unittest
from functools import partial
from pathlib import Path
from unittest import mock

import planted
import plants
import witness
from analyzer import CheckError

SOURCE = """\
#include <stdlib.h>
struct box { int *item; int size; };
static int size_of(struct box *box, int verbose) {
    // if (!box) is only a comment
    if (!box || verbose) return 0;
    return box->size;
}
static int is_set(int *flag) {
    if (flag != NULL) return 1;
    return 0;
}
static int drop(struct box *box) {
    int size = box->size;
    free(box);
    return size;
}
int main(void) {
    struct box *box;
    if ((box = calloc(1, sizeof *box)) == NULL) return 1;
    return size_of(NULL, 0) + is_set(NULL) * 0 + drop(box);
}
"""
PLANTS = list(plants.find_plants("a.c", SOURCE))


def changed_lines(chosen):
    pairs = zip(SOURCE.splitlines(), plants.plant(SOURCE, [chosen]).splitlines(), strict=True)
    return [new.strip() for old, new in pairs if old != new]


def run_program(program, folder, environment, launcher=()):
    return subprocess.run([*launcher, program], cwd=folder, env=environment, capture_output=True,
                          text=True).stderr


class Planting(unittest.TestCase):
    def test_the_edits(self):
        self.assertEqual([(each.function.name, changed_lines(each)) for each in PLANTS], [
            ("size_of", ["if (0 || verbose) return 0;"]),
            ("size_of", ["if (!box || 1) return 0;"]),
            ("is_set", ["if (1) return 1;"]),
            ("drop", ["free(box); int size = box->size;", ";"]),
            ("drop", ["free(box); free(box);"]),
            ("main", ["if (((box = calloc(1, sizeof *box)), 0)) return 1;"]),
        ])

    def test_only_what_crashes_is_real(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory())).resolve()
        source = folder / "sample"
        source.mkdir()
        (source / "a.c").write_text(SOURCE)
        (source / "compile_commands.json").write_text(json.dumps(
            [{"directory": str(source), "file": "a.c", "arguments": ["cc", "-c", "a.c"]}]))
        with mock.patch.dict(witness.PROGRAMS, sample=witness.Program(".*", "", run_program)):
            judge = witness.Witness(source, folder / "work", PLANTS, 1)
        cramped = partial(run_program, launcher=["prlimit", f"--as={1 << 30}"])
        with mock.patch.object(judge, "program", witness.Program(".*", "", cramped)):
            self.assertRaisesRegex(CheckError, "cannot run the program", judge.crash, PLANTS[0])
        self.assertEqual([each.name in judge.exercised for each in PLANTS],
                         [True, False, True, True, True, False])
        self.assertEqual([judge.crash(each) is not None for each in PLANTS],
                         [True, False, False, True, True, False])
        self.assertEqual(judge.crash(PLANTS[0])[:2], ["size_of", "main"])

    def test_which_findings_count(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (folder / "a.c").write_text(SOURCE)

        def counts(rule, line, *trace):
            finding = planted.Finding(rule, False, ("a.c", line), tuple(("a.c", n) for n in trace))
            return planted.points_at(finding, PLANTS[0], ["size_of", "main"], folder)

        self.assertTrue(counts("null-dereference", 6))
        self.assertTrue(counts("core.NullDereference", 20, 6))
        self.assertFalse(counts("double-free", 6))
        self.assertFalse(counts("null-dereference", 20))
        self.assertFalse(counts("null-dereference", 13, 6))


if __name__ == "__main__":
    unittest.main()
