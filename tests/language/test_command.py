"""The flowlog command, as a user runs it."""

import unittest

from command import PATHS, PROGRAM, CommandCase


class CommandTest(CommandCase):
    def test_files_in_and_out(self):
        result = self.run_flowlog("paths.dl", "-F", "in", "--output-dir=new/out", "-j2")
        self.assertEqual((result.stdout, result.stderr), ("path\t3\n", ""))
        self.assertEqual((self.folder / "new/out/path.csv").read_text(), PATHS)

    def test_standard_output(self):
        result = self.run_flowlog("-Fin", "-D-", "paths.dl")
        self.assertEqual(result.stdout, "---------------\npath\nfrom\tto\n===============\n"
                         f"{PATHS}===============\npath\t3\n")
        self.assertFalse((self.folder / "path.csv").exists())

    def test_standard_input(self):
        self.write("pipe.dl", PROGRAM.replace(".input edge", ".input edge(IO=stdin)"))
        self.assertEqual(self.run_flowlog("pipe.dl", text="x\ty\n").stdout, "path\t1\n")

    def test_includes_and_macros(self):
        self.write("lib/base.dl", ".decl r(n: number, s: symbol, on: number) .output r")
        self.write("main.dl", '#include "base.dl"\nr(N, S, ON).')
        self.run_flowlog("main.dl", "-I", "lib", "-M", 'N=4 S="a b"', "--macro=ON")
        self.assertEqual((self.folder / "r.csv").read_text(), "4\ta b\t1\n")

    def test_show_plan_runs_nothing(self):
        result = self.run_flowlog("paths.dl", "--show=plan")
        self.assertIn("path(x, z) :- path(x, y), edge(y, z).", result.stdout)
        self.assertFalse((self.folder / "path.csv").exists())

    def test_profile_leaves_the_results_alone(self):
        result = self.run_flowlog("paths.dl", "-Fin", "--profile", "--disable=plan,simd")
        self.assertEqual(result.stdout, "path\t3\n")
        self.assertIn("path(x, z) :-", result.stderr)

    def test_a_runaway_rule_is_named(self):
        self.write("runaway.dl", ".decl n(x: number, y: number)\n.output n\nn(0, 0).\n"
                   "n(x + 1, y) :- n(x, _), y = range(x, 9000000, 9001).\n")
        for extra in [], ["--state", "kept"]:
            errors = self.run_flowlog("runaway.dl", "--memory-limit=8M", *extra, status=1).stderr
            self.assertIn("runaway.dl:4:1: error: out of memory: the limit of 8 MB is", errors)
            self.assertIn("note: this rule was running: n(", errors)
            self.assertRegex(errors, r"runaway.dl:1:7: note: 'n' had \d+ tuples")
        for size in "0", "-1G", "4X", "4Gx", "":
            self.run_flowlog("runaway.dl", "--memory-limit", size, status=2)

    def test_warnings(self):
        self.write("warns.dl", "#warning careful\n")
        self.assertIn("warns.dl:1:2: warning: careful", self.run_flowlog("warns.dl").stderr)
        self.assertEqual(self.run_flowlog("warns.dl", "-w").stderr, "")

    def test_errors_leave_old_results_alone(self):
        self.write("path.csv", "old\n")
        self.write("in/edge.facts", "a\n")
        result = self.run_flowlog("paths.dl", "-Fin", status=1)
        self.assertIn("in/edge.facts:1:2: error", result.stderr)
        self.assertIn("edge.facts: error", self.run_flowlog("paths.dl", status=1).stderr)
        self.assertIn("absent.dl: error", self.run_flowlog("absent.dl", status=1).stderr)
        self.assertEqual((self.folder / "path.csv").read_text(), "old\n")

    def test_a_failed_write_is_a_failed_run(self):
        result = self.run_flowlog("paths.dl", "-Fin", "-D", "paths.dl", status=1)
        self.assertIn("cannot be written", result.stderr)
        with open("/dev/full", "w") as full:
            result = self.run_flowlog("paths.dl", "-Fin", status=1, stdout=full)
        self.assertIn("could not be written", result.stderr)

    def test_bad_usage(self):
        for arguments, cause in [
            ([], "no program"),
            (["paths.dl", "other.dl"], "'other.dl'"),
            (["paths.dl", "--frobnicate"], "unknown option '--frobnicate'"),
            (["paths.dl", "-wc"], "unknown option '-c'"),
            (["paths.dl", "-F"], "'-F' needs a value"),
            (["paths.dl", "--fact=in"], "unknown option '--fact=in'"),
            (["--", "paths.dl", "-w"], "there is also '-w'"),
            (["paths.dl", "--explain=path(a, b)", "--state=kept"], "does not go with --state"),
            (["paths.dl", "-j", "-1"], "'-1'"),
            (["paths.dl", "--disable", "plan,magic"], "'magic'"),
            (["paths.dl", "--show=ram"], "'ram'"),
        ]:
            with self.subTest(arguments):
                result = self.run_flowlog(*arguments, status=2)
                self.assertIn(cause, result.stderr)
                self.assertEqual(result.stdout, "")

    def test_help_and_version(self):
        lines = self.run_flowlog("--help").stdout.splitlines()
        self.assertTrue(lines[0].startswith("Usage: flowlog"))
        self.assertLessEqual(max(map(len, lines)), 80)
        self.assertRegex(self.run_flowlog("--version").stdout, r"^flowlog \d+\.\d+")


if __name__ == "__main__":
    unittest.main()
