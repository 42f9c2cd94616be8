"""Tests of the scripts in bench/checks. A stand-in for the analyzer prints the rows given to it."""

import json
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import alias_suite
import callgrind
import observed_calls
import parse_floor
from analyzer import Entry
from callgrind import Call, Function

PROGRAM = """\
#include <setjmp.h>
#include <stdlib.h>
static jmp_buf escape;
static int order(const void *a, const void *b) { return *(int *)a - *(int *)b; }
static int down(int n) { if (n) return down(n - 1); longjmp(escape, 1); }
static int one(void) { return 1; }
static int add(int a, int b) { return a + b; }
int main(void) {
    int (*hook)(int) = down, items[] = {2, 1};
    qsort(items, 2, sizeof *items, order);
    if (!setjmp(escape)) hook(2);
    return add(-1,
               one());
}
"""
EDGES = ["p.c 5 down down direct", "p.c 10 main order callback", "p.c 11 main down indirect",
         "p.c 12 main add direct", "p.c 13 main one direct"]


class ScriptTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory())).resolve()

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        return path

    def write_database(self, folder):
        self.write(f"{folder}/p.c", PROGRAM)
        entry = {"directory": ".", "file": "p.c", "command": "cc -MD -c p.c -o p.o"}
        return self.write(f"{folder}/compile_commands.json", json.dumps([entry, entry]))

    def check(self, script, rows, *arguments, status=0):
        table = self.write("rows", "".join(row.replace(" ", "\t") + "\n" for row in rows))
        stand_in = self.write("stand-in", f"#!/bin/sh\ncat '{table}'\nexit {status}\n")
        stand_in.chmod(0o755)
        result = subprocess.run(
            [sys.executable, "-B", script.__file__, "--analyzer", stand_in, *arguments],
            capture_output=True, text=True)
        return result.returncode, (result.stdout + result.stderr).splitlines()


class ObservedCalls(ScriptTest):
    def observe(self, rows, *flags):
        database = self.write_database(".")
        subprocess.run(["gcc", "-O0", *flags, "p.c", "-o", "p"], cwd=self.folder, check=True)
        return self.check(observed_calls, rows, database, "--", self.folder / "p")

    def test_a_complete_graph_passes(self):
        self.assertEqual(self.observe(EDGES, "-g"),
                         (0, ["4 calls and 1 callbacks observed, 0 missing from 5 edges"]))

    def test_an_edge_of_another_statement_or_kind_does_not_count(self):
        rows = [row.replace("11", "10").replace("callback", "direct") for row in EDGES]
        status, output = self.observe(rows, "-g")
        self.assertEqual((status, output[:-1]), (1, ["missing: p.c: a library calls back order",
                                                     "missing: p.c:11: main calls down"]))

    def test_observing_nothing_is_an_error(self):
        status, output = self.observe(EDGES)
        self.assertEqual(status, 2)
        self.assertIn("no call between functions", output[0])

    def test_a_callee_is_in_the_current_file_unless_the_profile_says_otherwise(self):
        profile = ["fl=/a.c", "fn=f", "3 9", "cfi=/b.c", "cfn=g", "calls=1 20", "4 7",
                   "fi=/c.h", "cfn=h", "calls=2 1", "8 5"]
        caller = Function("/a.c", "f")
        self.assertEqual(list(callgrind.parse(profile)),
                         [Call("/a.c", 4, caller, Function("/b.c", "g")),
                          Call("/c.h", 8, caller, Function("/c.h", "h"))])

    def test_demangled_names_lose_their_types(self):
        for demangled, plain in [
            ("luaD_call", "luaD_call"),
            ("ns::Box<std::pair<int, int> >::get[abi:cxx11](void (*)(int)) const", "ns::Box::get"),
            ("unsigned long (anonymous namespace)::size<char>(char const*)", "size"),
            ("Path::operator<(Path const&) const", "Path::operator<"),
            ("A::f(int) const::{lambda(int)#1}::operator()(int) const", "A::f::operator()"),
            ("non-virtual thunk to A::~A()", "A::~A"),
        ]:
            self.assertEqual(observed_calls.plain_name(demangled), plain)


class AliasSuite(ScriptTest):
    ROWS = ["t.c 5 MAYALIAS 0 a", "t.c 5 MAYALIAS 0 b", "t.c 5 MAYALIAS 1 b",
            "t.c 6 NOALIAS 0 s.x", "t.c 6 NOALIAS 1 s.y"]

    def score(self, rows, *options, status=0):
        self.write("check.h", "void MAYALIAS(void *p, void *q) {}\nextern NOALIAS(void*,void*);\n")
        self.write("src/basic/t.c", '#include "check.h"\nvoid f(int *p, int *q) {\n'
                   '// NOALIAS(p, p);\nEXPECTEDFAIL_MAYALIAS(p, "NOALIAS(p");\n'
                   "MAYALIAS(p, q);\nNOALIAS (p,\nq);\n}\n")
        return self.check(alias_suite, rows, self.folder, "basic", *options, status=status)

    def test_only_real_assertions_are_scored(self):
        self.assertEqual(self.score(self.ROWS), (0, [
            "MAYALIAS    1 of   1", "MUSTALIAS   0 of   0", "NOALIAS     1 of   1",
            "1 of 1 files analysed"]))

    def test_an_assertion_without_rows_is_a_miss(self):
        status, output = self.score([])
        self.assertEqual((status, output[0]), (1, "miss: t.c:5: MAYALIAS: {} and {}"))
        self.assertEqual(self.score([], "--excuse", "t.c:5")[0], 0)

    def test_a_shared_object_breaks_noalias(self):
        status, output = self.score([*self.ROWS, "t.c 6 NOALIAS 1 s.x"])
        self.assertEqual((status, output[0]), (1, "miss: t.c:6: NOALIAS: {s.x} and {s.x, s.y}"))

    def test_a_failed_analysis_earns_nothing(self):
        status, output = self.score(self.ROWS, status=3)
        self.assertEqual((status, output[-2]), (1, "NOALIAS     0 of   1"))


class ParseFloor(ScriptTest):
    def test_the_floor_keeps_flags_and_drops_outputs(self):
        entry = Entry(Path("/"), Path("/a.c"), tuple("g++ -DX -MD -MF a.d -o a.o -c a.c".split()))
        self.assertEqual(parse_floor.floor_command(entry)[3:], ["--driver-mode=g++", "-DX", "a.c"])

    def test_each_code_base_gets_a_row_and_stays_untouched(self):
        database = self.write_database("tiny")
        status, output = self.check(parse_floor, [], self.folder)
        self.assertEqual((status, output[1].split()[:2]), (0, ["tiny", "1"]))
        self.assertEqual(len(list(database.parent.iterdir())), 2)

    def test_a_failed_analysis_gets_no_ratio(self):
        self.write_database("tiny")
        status, output = self.check(parse_floor, [], self.folder, status=3)
        self.assertEqual(status, 1)
        self.assertIn("exited with 3", output[1])

    def test_a_run_is_stopped_at_its_limit(self):
        self.assertEqual(parse_floor.measure(["sleep", "60"], 0.1).status, -9)


if __name__ == "__main__":
    unittest.main()
