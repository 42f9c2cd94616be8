"""The gate: baselines and suppression comments."""

import unittest

from project import ONLY_ANDERSEN, ProjectTest

LEGACY = """\
#include <stdlib.h>
void legacy(int n) {
    char buffer[8];
    if (n)
        free(buffer);
}
"""
MAIN = "void legacy(int);\nint main(void) { legacy(0); }\n"


class GateTest(ProjectTest):
    def setUp(self):
        super().setUp()
        (self.root / ".git").mkdir()

    def places(self, *arguments, status=0):
        findings = self.report(*arguments, status=status)["findings"]
        return [(finding["file"], finding["line"]) for finding in findings]


class Week(GateTest):
    def test_a_week_of_a_team(self):
        self.write_project({"legacy.c": LEGACY, "main.c": MAIN})
        self.write("flowlog.conf", "version = 1\nfail-on = warning\nbaseline = known.txt\n")
        self.assertIn("--write-baseline makes one", self.run_analyzer(status=2).stderr)
        self.run_analyzer("--write-baseline", "known.txt")
        self.assertIn("The baseline accepts 1 finding.\nNo new findings.\n",
                      self.run_analyzer().stdout)

        # The file is renamed, its lines move, and it is indented with tabs.
        (self.root / "legacy.c").unlink()
        files = {"src/old.c": "// Old.\n\n" + LEGACY.replace("    ", "\t"), "main.c": MAIN}
        self.write_project(files)
        self.assertEqual(self.places(), [])

        files["new.c"] = 'void fresh(void) {\n    char *name = "x";\n    name[0] = 0;\n}\n'
        self.write_project(files)
        process = self.run_analyzer(status=1)
        self.assertTrue(process.stdout.startswith("new.c:3:5: error: write to the string literal"))
        self.assertNotIn("old.c", process.stdout)
        self.assertIn("error: 1 new finding of level warning or above", process.stderr)

        excuse = "// flowlog: ignore[write-to-literal]"
        self.write("new.c", files["new.c"].replace("= 0;", f"= 0; {excuse}"))
        self.assertIn("Comments suppress 1 finding.", self.run_analyzer().stdout)

        self.write("main.c", '#include "missing.h"\n' + MAIN)
        self.assertIn("No new findings, but the analysis is incomplete.",
                      self.run_analyzer(status=3).stdout)


class Baselines(GateTest):
    options = ONLY_ANDERSEN

    def setUp(self):
        super().setUp()
        self.write_project({"a.c": LEGACY})
        self.run_analyzer("--write-baseline", "known")
        self.known = (self.root / "known").read_text()

    def change(self, files):
        """The new findings, and the number of stale entries, of a project with just these files."""
        for path in self.root.glob("*.c"):
            path.unlink()
        self.write_project(files)
        report = self.report("--baseline", "known")
        return ([(finding["file"], finding["line"]) for finding in report["findings"]],
                report["stale_baseline_entries"])

    def test_the_file_is_sorted_text_without_line_numbers(self):
        self.write_project({"a.c": "\n" + LEGACY + 'void early(void) { *"#" = 0; /* ! */ }\n'})
        self.run_analyzer("--write-baseline", "known")
        self.assertEqual((self.root / "known").read_text().splitlines(), [
            "flowlog baseline 1",
            "# file, function, rule, message, code",
            'a.c\tearly\twrite-to-literal\twrite to the string literal "#", which is read-only\t'
            'void early(void) { *"#" = 0; }',
            "a.c\tlegacy\tfree-non-heap\tfree() is given the local variable 'buffer', which is not "
            "on the heap\tfree(buffer);",
        ])

    def test_innocent_changes_pass(self):
        joined = LEGACY.replace("(n)\n", "(n)")
        for files in [
            {"a.c": LEGACY.replace("(buffer);", " ( buffer ) ; // later").replace("\n", "\r\n")},
            {"a.c": joined},
            {"a.c": LEGACY.replace("(buffer);", "(\n// why\nbuffer);")},
            {"b.c": joined},
            {"a.c": LEGACY.replace("legacy", "renamed")},
            {"b.c": LEGACY.replace("legacy", "renamed")},
            {"a.c": "int unrelated;", "b.c": LEGACY},
        ]:
            self.assertEqual(self.change(files), ([], 0), files)

    def test_a_second_copy_is_new(self):
        twice = LEGACY.replace("    if (n)", "    if (n > 9) free(buffer);\n    if (n)")
        self.assertEqual(self.change({"a.c": twice}), ([("a.c", 4)], 0))
        same_line = LEGACY.replace("}", "    else\n        free(buffer);\n}")
        self.assertEqual(self.change({"a.c": same_line}), ([("a.c", 7)], 0))
        static = LEGACY.replace("void", "static void") + "void use(void) { legacy(0); }"
        self.assertEqual(self.change({"0.c": static, "a.c": LEGACY}), ([("0.c", 5)], 0))

    def test_a_fix_does_not_pay_for_a_defect_elsewhere(self):
        moved = "void legacy(int n) {}\n" + LEGACY.replace("legacy", "other")
        self.assertEqual(self.change({"a.c": moved}), ([("a.c", 6)], 1))
        self.assertIn("1 baseline entry no longer occurs",
                      self.run_analyzer("--baseline", "known").stdout)
        self.assertEqual(self.change({"a.c": LEGACY.replace("buffer", "other")}), ([("a.c", 5)], 1))

    def test_a_stale_entry_does_not_accept_other_code(self):
        other = LEGACY.replace("free(buffer);", "return;\n    free(n ? 0 : buffer);")
        self.assertEqual(self.change({"a.c": other}), ([("a.c", 6)], 1))

    def test_a_stale_entry_does_not_accept_a_namesake(self):
        static = LEGACY.replace("void", "static void") + "void use(void) { legacy(1); }"
        self.assertEqual(self.change({"a.c": "void legacy(int n) {}", "b.c": static}),
                         ([("b.c", 5)], 1))

    def test_fingerprints_follow_their_findings(self):
        (before,) = self.report()["findings"]
        twice = LEGACY.replace("    if (n)", "    if (n > 9) free(buffer);\n\tif (n)\n")
        self.write_project({"b.c": twice.replace("}", "    else\nfree (buffer);\n}")})
        prints = [finding["fingerprint"] for finding in self.report()["findings"]]
        self.assertEqual(prints[1], before["fingerprint"])
        self.assertEqual(len(set(prints)), 3)

    def test_odd_names_are_written_as_text_and_still_match(self):
        self.write_project({"#\tcaf\u00e9\x1b.c": b'void f(void) { *"\xe9\t" = 0; }'})
        self.run_analyzer("--write-baseline", "known")
        self.assertIn("\n\\x23\\x09caf\u00e9\\x1b.c\tf\t", (self.root / "known").read_text())
        self.assertEqual(self.report("--baseline", "known")["in_baseline"], 1)

    def test_an_incomplete_run_keeps_the_old_baseline(self):
        self.write_project({"a.c": "#error broken", "b.c": "int b;"})
        self.assertIn("not written", self.run_analyzer("--write-baseline=known", status=3).stderr)
        self.assertEqual((self.root / "known").read_text(), self.known)
        self.run_analyzer("--write-baseline=known", "--allow-incomplete")
        self.assertNotIn("a.c", (self.root / "known").read_text())
        self.run_analyzer("--write-baseline=/dev/full", "--allow-incomplete", status=2)

    def test_the_file_as_editors_save_it(self):
        for contents in [self.known.replace("\n", " \r\n\r\n").encode("utf-8-sig"),
                         self.known.rstrip().encode("utf-16")]:
            self.write("known", contents)
            self.assertEqual(self.places("--baseline", "known"), [])

    def test_a_damaged_file_is_refused(self):
        for contents, message in [
            (self.known.replace("baseline 1", "baseline 2"), "known:1: error: this baseline is of"),
            ('{"findings": []}', "known:1: error: this is not a baseline"),
            (self.known.replace("\t", "  "), "known:3: error: an entry has 5 fields"),
            (self.known + "<<<<<<< HEAD\n", "known:4: error: a merge conflict"),
            (self.known + "\0", "known:4: error: this line holds a NUL"),
            (self.known.encode() + b"\xe9", "known:4: error: this line is not UTF-8"),
        ]:
            self.write("known", contents)
            self.assertIn(message, self.run_analyzer("--baseline", "known", status=2).stderr)


class Suppression(GateTest):
    options = ONLY_ANDERSEN

    def test_only_a_comment_that_names_the_rule_suppresses(self):
        source = """\
#include <stdlib.h>
char b[1], *s;
void f(void) {
    free(b); // flowlog: ignore[free-non-heap]

    /* Why not. flowlog:ignore[other, free-non-heap ] */
    free(b);
    free(b); // REPORTED

    /* Two lines:
       flowlog: ignore[other] flowlog: ignore[free-non-heap] */
    free(b);
    s = "\\"'", *b = '"'; free(b); // flowlog: ignore[free-non-heap]

    free(b); // flowlog: ignore[write-to-literal] REPORTED
    free(b); // flowlog: ignore[free-non-heap-too] flowlog: ignore[free-non] REPORTED
    free(b); // flowlog: ignore flowlog: ignore[] flowlog: ignore[free-non-heap REPORTED
    free(b); s = "// flowlog: ignore[free-non-heap]"; // REPORTED
    free(b); // REPORTED
    // flowlog: ignore[free-non-heap]
}
"""
        lines = [n for n, line in enumerate(source.splitlines(), 1) if "REPORTED" in line]
        for ending in "\n", "\r\n", "\r":
            self.write_project({"a.c": source.replace("\n", ending)})
            report = self.report()
            self.assertEqual([finding["line"] for finding in report["findings"]], lines)
            self.assertEqual(report["suppressed"], 4)

    def test_raw_strings_and_digit_separators_hide_no_comment_and_make_none(self):
        self.write_project({"a.c": """\
void free(void *);
char b[1];
void f() {
    int n = 1'000; free(b); // flowlog: ignore[free-non-heap]
    const char *s = R"x(" /*
    // flowlog: ignore[free-non-heap] )x";
    free(b);
}
"""}, ["-std=gnu23"])
        self.assertEqual(self.places(), [("a.c", 7)])


if __name__ == "__main__":
    unittest.main()
