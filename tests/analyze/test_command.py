"""The options, outputs and exit statuses of flowlog-analyze."""

import subprocess
import sys
import unittest

from project import BIN, CHECKOUT, ProjectTest, analyze, rows

PROGRAM = {
    "src/main.c": """\
#include <stdlib.h>
struct box { int id; int *item; } box;
int x, y;
void keep(int *);
void mystery(void);
void (*unset)(void);
#define CALL(f) \\
    f(&x)
int main(void) {
    void (*f)(int *) = keep;
    CALL(f);
    keep(&y);
    mystery();
    unset(); // flowlog: ignore[null-dereference]
    free(box.item);
}
""",
    "src/keep.c": """\
extern struct box { int id; int *item; } box;
void keep(int *item) {
    box.item = item;
}
""",
}


class Outputs(ProjectTest):
    def setUp(self):
        super().setUp()
        self.write_project(PROGRAM)
        (self.root / ".git").mkdir()

    def test_the_text_report(self):
        process = self.run_analyzer("--analysis", "andersen")
        for line in [
            "src/main.c:15:5: error: free() is given the static variable 'x', "
            "which is not on the heap [free-non-heap]",
            "   15 |     free(box.item);",
            "Analysed 2 units with 2 functions.",
            "Resolved 1 of 2 indirect calls, to 1 target in all.",
            "  src/main.c:14:5: unset in main",
            "  mystery",
            "1 finding.",
        ]:
            self.assertIn(line, process.stdout.splitlines())
        self.assertRegex(process.stderr, r"^Took \d+\.\d s and [\d,]+ MB of memory; parsed 2 units")

    def test_the_json_report(self):
        report = self.report()
        (finding,) = report["findings"]
        self.assertEqual(
            [finding[key] for key in ("rule", "level", "file", "line", "column", "function")],
            ["free-non-heap", "error", "src/main.c", 15, 5, "main"])
        self.assertLessEqual({"file", "line", "column", "note"}, set(finding["trace"][0]))
        self.assertTrue(report["complete"])
        self.assertEqual(report["unmodelled_functions"], [{"name": "mystery", "calls": 1}])
        self.write("src/main.c", "\n\n" + PROGRAM["src/main.c"])
        (moved,) = self.report()["findings"]
        self.assertEqual((moved["line"], moved["fingerprint"]), (17, finding["fingerprint"]))

    def test_relations(self):
        self.assertEqual(self.relation("call_edge"), [
            ("src/main.c", "11", "main", "keep", "indirect"),
            ("src/main.c", "12", "main", "keep", "direct"),
            ("src/main.c", "13", "main", "mystery", "direct"),
            ("src/main.c", "15", "main", "free", "direct"),
        ])
        self.assertEqual(self.relation("points_to"), [
            ("", "box.item", "x"), ("", "box.item", "y"),
            ("keep", "item", "x"), ("keep", "item", "y"), ("main", "f", "keep"),
        ])
        self.assertEqual(self.relation("argument_points_to")[:2], [
            ("src/main.c", "11", "keep", "0", "x"), ("src/main.c", "12", "keep", "0", "y"),
        ])

    def test_questions(self):
        self.assertEqual(self.run_analyzer("--callers", "keep").stdout,
                         "src/main.c:11: main (indirect)\nsrc/main.c:12: main (direct)\n")
        self.assertIn("src/main.c:13: mystery (direct)\n",
                      self.run_analyzer("--callees", "main").stdout)
        for file in "src/keep.c", "keep.c", self.root / "src/keep.c":
            self.assertEqual(self.run_analyzer("--points-to", f"{file}:3").stdout,
                             "box.item may point to\n  x\n  y\nitem may point to\n  x\n  y\n")
        self.assertIn("no pointer", self.run_analyzer("--points-to", "keep.c:1").stderr)
        self.assertIn("no function 'kep'", self.run_analyzer("--callers=kep", status=2).stderr)
        self.assertIn("no such file", self.run_analyzer("--points-to=z.c:1", status=2).stderr)

    def test_the_root(self):
        self.assertEqual(self.relation("call_edge", "--root", "src")[0][0], "main.c")
        (self.root / ".git").rmdir()
        self.assertEqual(self.relation("call_edge")[0][0], "main.c")

    def test_output_is_the_same_for_any_jobs_and_cache_state(self):
        for arguments in (), ("--format=json",), ("--print=argument_points_to",):
            outputs = {self.run_analyzer(*arguments, *way).stdout
                       for way in (("-j1", "--no-cache"), ("-j4",), ("-j3",))}
            self.assertEqual(len(outputs), 1)

    def test_output_to_a_file(self):
        self.assertEqual(self.run_analyzer("--output", "report.txt").stdout, "")
        self.assertEqual((self.root / "report.txt").read_text(), self.run_analyzer().stdout)
        for option in "--output", "--stats":
            process = self.run_analyzer(option, "/dev/full", status=2)
            self.assertIn("/dev/full: error: cannot be written", process.stderr)
        for argument in ".", "--version":
            with open("/dev/full", "w") as full:
                process = subprocess.run([BIN / "flowlog-analyze", argument], cwd=self.root,
                                         stdout=full, stderr=subprocess.PIPE, text=True)
            self.assertEqual(process.returncode, 2)
            self.assertIn("No space left", process.stderr)

    def test_stats(self):
        stats = self.stats()
        self.assertEqual([stats[k] for k in ("units", "units_parsed", "units_failed")], [2, 2, 0])
        self.assertLessEqual({"extract", "link", "solve", "total"}, set(stats["seconds"]))

    def test_exported_facts_give_the_same_answer_in_flowlog(self):
        self.run_analyzer("--export-facts", "facts")
        (self.root / "flowlog").symlink_to(CHECKOUT / "analyses")
        self.write("run.dl", '#include "flowlog/andersen.dl"\n.output call_edge')
        subprocess.run([BIN / "flowlog", "run.dl", "-I.", "-Ffacts"], cwd=self.root, check=True)
        self.assertEqual(sorted(rows((self.root / "call_edge.csv").read_text())),
                         self.relation("call_edge"))

    def test_the_gate(self):
        self.run_analyzer("--fail-on", "never")
        self.run_analyzer("--fail-on", "error", status=1)
        self.write("src/keep.c", "#error broken")
        self.run_analyzer("--fail-on", "note", status=3)
        self.write_project(PROGRAM | {"broken.c": "#error broken"})
        self.run_analyzer("--fail-on", "note", status=1)

    def test_a_folder_or_source_files_as_input(self):
        expected = self.run_analyzer().stdout
        self.assertEqual(self.run_analyzer(database=".").stdout, expected)
        self.assertEqual(self.run_analyzer("src/main.c", "src/keep.c", database=None).stdout,
                         expected)
        renamed = self.run_analyzer("src/main.c", "--", "-Dmystery=other", database=None)
        self.assertIn("other", renamed.stdout)


class Mistakes(ProjectTest):
    def test_bad_usage(self):
        self.write_project({"a.c": "int main(void) {}"})
        for arguments, message in [
            (["--bogus"], "unknown option '--bogus'"),
            (["--no-c"], "unknown option '--no-c'"),
            (["--print"], "'--print' needs a value"),
            (["--print", "nope"], "no relation 'nope'"),
            (["--analysis", "nope"], "no analysis 'nope'"),
            (["--format", "xml"], "not 'xml'"),
            (["-j", "-1"], "-j takes a number"),
            (["--points-to", "a.c"], "FILE:LINE"),
            (["--callers", "f", "--print", "call_edge"], "only one of"),
            (["--root", "a.c"], "--root needs a folder"),
            (["a.c"], "must be the only input"),
        ]:
            process = self.run_analyzer(*arguments, status=2)
            self.assertIn(message, process.stderr)
            self.assertEqual(process.stdout, "")

    def test_help_fits_a_terminal(self):
        lines = analyze("--help").stdout.splitlines()
        self.assertTrue(lines[0].startswith("Usage: flowlog-analyze"))
        self.assertLessEqual(max(map(len, lines)), 80)
        self.assertEqual(analyze().returncode, 2)

    def test_a_missing_or_malformed_database(self):
        self.assertIn("compile_commands.json", self.run_analyzer(status=2).stderr)
        self.write("compile_commands.json", '[\n{"file": }]')
        self.assertRegex(self.run_analyzer(status=2).stderr, r"compile_commands.json:2:\d+: error")

    def test_units_that_fail_are_named_and_the_rest_is_analysed(self):
        missing = '\n#include "generated.h"\n'
        self.write_project({"a.c": missing, "b.c": missing, "c.c": "int main(void) {}",
                            "gone.c": "", "wrong.c": "int x = ;"})
        (self.root / "gone.c").unlink()
        process = self.run_analyzer(status=3)
        self.assertEqual(process.stderr.count("'generated.h' file not found"), 1)
        for message in ("a.c:2:10: error", "2 units left out for this reason: a.c, b.c",
                        "gone.c: error", "wrong.c:1:9: error: expected expression"):
            self.assertIn(message, process.stderr)
        self.assertIn("Analysed 1 of 5 units with 1 function.", process.stdout)
        self.assertIn("No findings, but the analysis is incomplete.", process.stdout)
        report = self.report("--allow-incomplete")
        self.assertFalse(report["complete"])
        self.assertEqual([unit["file"] for unit in report["failed_units"]],
                         ["a.c", "b.c", "gone.c", "wrong.c"])
        self.run_analyzer("--print", "call_edge", status=3)

    def test_a_crash_of_the_parser_fails_one_unit(self):
        self.write_project({"a.c": "#pragma clang __debug crash\n", "b.c": "int main(void) {}"})
        process = self.run_analyzer("-j1", status=3)
        self.assertRegex(process.stderr, r"a\.c: error: the parser (crashed|exited)")
        self.assertIn("Analysed 1 of 2 units", process.stdout)

    def test_odd_bytes_stay_text(self):
        name = "café \x1b[31m\t.c"
        self.write_project({name: b'void f(void) {\r\n "\xe9\x1b"[0] = 0; g(); /* \xe9 */ }'})
        self.assertEqual(self.report()["findings"][0]["file"], name)
        self.assertNotIn("\x1b", self.run_analyzer().stdout)
        self.assertEqual(self.relation("call_edge")[0][:2], ("café \\x1b[31m\\x09.c", "2"))


class RealExecution(ProjectTest):
    def test_every_call_that_the_demo_makes_is_in_the_call_graph(self):
        demo = CHECKOUT / "corpora/demo"
        self.write_project({path.name: path.read_text() for path in demo.glob("*.[ch]")})
        subprocess.run(["cc", "-O0", "-g", "-pthread", *self.root.glob("*.c"), "-o", "demo"],
                       cwd=self.root, check=True)
        check = subprocess.run(
            [sys.executable, CHECKOUT / "bench/checks/observed_calls.py", "--analyzer",
             BIN / "flowlog-analyze", "compile_commands.json", "--", "./demo", "main.c"],
            cwd=self.root, capture_output=True, encoding="utf-8")
        self.assertEqual(check.returncode, 0, check.stdout + check.stderr)
        self.assertRegex(check.stdout, r"[1-9]\d* callbacks observed, 0 missing")


if __name__ == "__main__":
    unittest.main()
