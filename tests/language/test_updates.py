"""flowlog --state and --updates, as a user runs them."""

import os
import resource
import subprocess
import unittest

from command import PATHS, CommandCase


class StateTest(CommandCase):
    def run_with_state(self, **options):
        return self.run_flowlog("paths.dl", "-Fin", "--state", "kept/here", "--profile", **options)

    def paths(self):
        return (self.folder / "path.csv").read_text()

    def test_only_changes_are_evaluated(self):
        self.assertRegex(self.run_with_state().stderr, r"recomputed +path")
        self.write("in/edge.facts", "a\tb\nb\tc\na\tb\n")
        self.assertRegex(self.run_with_state().stderr, r"skipped +path")
        self.assertEqual(self.paths(), PATHS)
        self.write("in/edge.facts", "b\tc\nc\td\n")
        result = self.run_with_state()
        self.assertRegex(result.stderr, r"updated +path")
        self.assertEqual((result.stdout, self.paths()), ("path\t3\n", "b\tc\nb\td\nc\td\n"))
        self.write("in/edge.facts", "")
        self.assertEqual(self.run_with_state().stdout, "path\t0\n")

    def test_an_edit_of_a_long_file_of_numbers_is_noticed(self):
        self.write("paths.dl", ".decl given, odd(x: number) .input given .printsize odd\n"
                               "odd(x) :- given(x), x % 2 = 1.\n")
        rows = [str(2 * number) for number in range(100000)]
        for at, row, outcome, size in [(0, "0", "recomputed", 0), (0, "0", "skipped", 0),
                                       (50000, "100001", "updated", 1), (-1, "3", "updated", 2),
                                       (1, "0x5", "updated", 3), (1, "0x5", "skipped", 3)]:
            rows[at] = row
            self.write("in/given.facts", "\n".join(rows))
            result = self.run_with_state()
            self.assertRegex(result.stderr, outcome + " +odd")
            self.assertEqual(result.stdout, f"odd\t{size}\n")

    def test_an_edited_program_starts_afresh(self):
        self.run_with_state()
        state = self.folder / "kept/here/flowlog.state"
        before = state.read_bytes()
        self.write("paths.dl", (self.folder / "paths.dl").read_text() + 'path("z", "z").\n')
        self.assertIn("another program", self.run_with_state().stderr)
        self.assertEqual(self.paths(), PATHS + "z\tz\n")
        self.assertNotIn("flowlog.state.old", self.run_with_state().stderr)
        self.assertEqual(state.with_name("flowlog.state.old").read_bytes(), before)

    def test_a_damaged_state_is_rebuilt(self):
        self.run_with_state()
        state = self.folder / "kept/here/flowlog.state"
        state.write_bytes(state.read_bytes()[:-1])
        self.assertIn("flowlog.state: note: the saved state is not used: it is damaged",
                      self.run_with_state().stderr)
        self.assertEqual(self.paths(), PATHS)
        self.assertRegex(self.run_with_state().stderr, r"skipped +path")

    def test_bad_facts_leave_the_state_alone(self):
        self.run_with_state()
        self.write("in/edge.facts", "one column\n")
        self.assertIn("edge.facts:1:", self.run_with_state(status=1).stderr)
        self.write("in/edge.facts", "a\tb\nb\tc\n")
        self.assertRegex(self.run_with_state().stderr, r"skipped +path")

    def test_a_full_disk_fails_the_run_and_spoils_nothing(self):
        self.run_with_state()
        self.write("in/edge.facts", "x\ty\n")
        result = self.run_with_state(
            status=1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2, 2)))
        self.assertIn("flowlog.state: error: cannot be written", result.stderr)
        self.assertEqual(self.paths(), PATHS)
        self.assertNotIn("not used", self.run_with_state().stderr)
        self.assertEqual(self.paths(), "x\ty\n")

    def test_the_state_needs_a_folder(self):
        self.write("kept", "")
        self.assertIn("kept/here: error: cannot be made a folder",
                      self.run_with_state(status=1).stderr)


class UpdatesTest(CommandCase):
    def update(self, text, *arguments, status=0):
        return self.run_flowlog("paths.dl", "-Fin", "--updates", "-", *arguments, text=text,
                                status=status)

    def test_each_commit_prints_its_changes(self):
        result = self.update("-edge\tb\tc\n+edge\tb\ta b\ncommit\n\ncommit\n")
        self.assertEqual(result.stdout, "-path\ta\tc\n-path\tb\tc\n+path\ta\ta b\n+path\tb\ta b\n"
                         "commit\ncommit\n")
        self.assertEqual(result.stderr, "")
        self.assertFalse((self.folder / "path.csv").exists())

    def test_outputs_are_written_at_the_end_on_request(self):
        self.update("-edge\ta\tb\ncommit", "-D", "out")
        self.assertEqual((self.folder / "out/path.csv").read_text(), "b\tc\n")

    def test_a_commit_is_answered_before_the_next_is_read(self):
        with subprocess.Popen([os.environ["FLOWLOG"], "paths.dl", "-Fin", "--updates", "-"],
                              cwd=self.folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                              text=True) as process:
            for sign in "+-":
                process.stdin.write(f"{sign}edge\tx\ty\ncommit\n")
                process.stdin.flush()
                self.assertEqual([process.stdout.readline(), process.stdout.readline()],
                                 [f"{sign}path\tx\ty\n", "commit\n"])
        self.assertEqual(process.returncode, 0)

    def test_every_kind_of_column(self):
        self.write("kinds.dl", ".type Pair = [a: number, b: symbol]\n"
                   ".decl given, same(n: number, u: unsigned, f: float, s: symbol, p: Pair)\n"
                   ".decl any() .input given .output same, any\n"
                   "same(n, u, f, s, p), any() :- given(n, u, f, s, p).\n")
        row = "\t-1\t4000000000\t0.5\t\t[2, x]\n"
        (self.folder / "changes").write_bytes(
            f"\ufeff+given{row}commit\n-given{row}commit\n".replace("\n", "\r\n").encode())
        result = self.run_flowlog("kinds.dl", "--updates", "changes")
        self.assertEqual(result.stdout, f"+same{row}+any\ncommit\n-same{row}-any\ncommit\n")
        self.assertIn("given.facts: warning: there is no such file", result.stderr)

    def test_a_value_cannot_pass_for_a_line(self):
        self.write("paths.dl", ".decl edge, odd(s: symbol) .input edge .output odd\n"
                   'odd(cat(s, "\\t\\ncommit\\r")) :- edge(s).')
        self.assertEqual(self.update("+edge\tq\ncommit\n").stdout,
                         "+odd\tq\\x09\\x0acommit\\x0d\ncommit\n")

    def test_updates_outlast_the_run_in_a_state(self):
        arguments = ["paths.dl", "--state", "kept", "--updates", "-"]
        self.run_flowlog(*arguments, text="+edge\ta\tb\ncommit\n-edge\ta\tb\nwrong\n", status=1)
        result = self.run_flowlog(*arguments, text="+edge\tb\tc\ncommit\n")
        self.assertEqual(result.stdout, "+path\ta\tc\n+path\tb\tc\ncommit\n")

    def test_an_unchanged_file_takes_back_what_updates_did(self):
        self.update("-edge\ta\tb\ncommit\n", "--state", "kept")
        self.assertEqual(self.run_flowlog("paths.dl", "-Fin", "--state=kept").stdout, "path\t3\n")

    def test_mistakes_name_their_place(self):
        self.write("paths.dl", ".decl edge(from: symbol, to: symbol) .input edge\n"
                   ".decl size, big(bytes: number) .input size .output big\nbig(n) :- size(n).\n")
        for line, message in [("+egde\ta\tb", "2:2: error: 'egde' is not a declared relation"),
                              ("+big\t1", "2:2: error: 'big' is not an .input relation"),
                              ("+edge a b", "2:6: error: 'edge' has 2 columns, but this line has"),
                              ("+size\t1\t2", "2:6: error: 'size' has 1 column, but"),
                              ("-size\tmany", "2:7: error: "),
                              ("commit\rcommit", "2:7: error: a line must end with a line feed"),
                              ("size\t1", "2:1: error: expected '+' or '-'"),
                              ("+size\t1", "2:1: error: the changes from here on were not")]:
            with self.subTest(line):
                result = self.update(f"commit\n{line}\n", "-w", status=1)
                self.assertIn(f"<stdin>:{message}", result.stderr)
                self.assertEqual(result.stdout, "commit\n")

    def test_a_missing_file_is_an_error(self):
        result = self.run_flowlog("paths.dl", "-Fin", "--updates", "absent", status=1)
        self.assertIn("absent: error: cannot be read", result.stderr)


if __name__ == "__main__":
    unittest.main()
