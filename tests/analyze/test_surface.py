"""The options, settings and JSON keys that a release promises: the manual has them all, and what
cannot work is refused."""

import re
import subprocess
import unittest

from project import BIN, CHECKOUT, ONLY_ANDERSEN, ProjectTest


def page(name):
    return (CHECKOUT / "docs" / name).read_text()


def first_cells(name, heading):
    """The first column of the tables under a heading."""
    section = re.search(rf"(?ms)^## {heading}$(.*?)(^## |\Z)", page(name))[1]
    return " ".join(re.findall(r"(?m)^\| (`.*?) \|", section))


def keys_in(value):
    if isinstance(value, list):
        return set().union(*map(keys_in, value))
    return set(value) | keys_in(list(value.values())) if isinstance(value, dict) else set()


class Surface(ProjectTest):
    options = ONLY_ANDERSEN

    def assert_documented(self, keys, *pages):
        self.assertEqual(keys - set(re.findall(r"`(\w+)`", "".join(map(page, pages)))), set())

    def test_the_manual_has_exactly_the_options(self):
        for command, name in ("flowlog", "flowlog.md"), ("flowlog-analyze", "analyze.md"):
            usage = subprocess.check_output([BIN / command, "--help"], text=True)
            self.assertEqual(*(set(re.findall(r"--[a-z][a-z-]+", text))
                               for text in (usage, first_cells(name, "Options"))))

    def test_the_readme_shows_what_the_demo_prints(self):
        shown = re.search(r"(?s)```\n(corpora/demo/.*?)```", page("../README.md"))[1]
        process = self.run_analyzer(*(CHECKOUT / "corpora/demo").glob("*.c"), "--root", CHECKOUT,
                                    database=None)
        self.assertIn(shown, process.stdout)

    def test_the_manual_has_exactly_the_settings(self):
        self.write_project({"a.c": ""})
        self.write("flowlog.conf", "version = 1\nunknown = 1")
        known = re.search(r"there are (.*)", self.run_analyzer(status=2).stderr)[1]
        self.assertCountEqual(re.split(", | and ", known),
                              re.findall(r"`(.*?)`", first_cells("gate.md", "The configuration")))

    def test_the_manual_has_every_key(self):
        self.write_project({"broken.c": "#error", "a.c": """
            void free(void *), unknown(void), (*unset)(void);
            int main(int n) { int *p = &n; free(p); unknown(); unset(); }
            void wait(void) { _Pragma("omp barrier") }"""})
        report = self.report("--extra-arg=-fopenmp", status=3)
        for key in "findings", "failed_units", "unresolved_calls", "unlowered_constructs":
            self.assertTrue(report[key], key)
        self.assert_documented(keys_in(report), "analyze.md")
        stats = self.stats(status=3)
        stats["facts"] = list(stats["facts"].values())
        self.assert_documented(keys_in(stats), "analyze.md", "incremental.md")

    def test_the_json_report_tells_what_was_left_out(self):
        self.write_project({"a.c": "", "b.c": "", "c.c": "", "start.S": ""})
        report = self.report("--exclude=[bc].c")
        self.assertEqual((report["skipped_commands"], report["excluded_commands"]), (1, 2))

    def test_a_setting_that_only_looks_right_is_refused_at_its_line(self):
        self.write_project({"a.c": ""})
        for line, message in [("taint-source =\xa0read_request", "this line has a no-break space"),
                              ("analysis = dyck, CSDA", "there is no analysis 'CSDA'")]:
            self.write("flowlog.conf", f"version = 1 # a\xa0comment\n{line}")
            self.assertIn(f"flowlog.conf:2: error: {message}", self.run_analyzer(status=2).stderr)

    def test_advice_on_flags_is_for_errors_in_flags(self):
        self.write_project({"a.c": "void f(int); void g(void) { f(); }"})
        advice = "leaves an argument out"
        errors = self.run_analyzer(status=3).stderr
        self.assertIn("too few arguments", errors)
        self.assertNotIn(advice, errors)
        self.assertIn(advice, self.run_analyzer("--extra-arg=-fno-such", status=3).stderr)

    def test_the_list_cannot_stand_in_for_an_analysis(self):
        for option in "--fail-on=note", "--write-baseline=b", "--export-facts=f", "--stats=s":
            process = self.run_analyzer("--list", option, status=2, database=None)
            self.assertIn("--list analyses nothing", process.stderr)

    def test_an_export_that_fails_leaves_no_version_behind(self):
        self.write_project({"a.c": "int main(void) {}"})
        self.run_analyzer("--export-facts=out")
        self.assertEqual((self.root / "out/VERSION").read_text(), "flowlog facts 1\n")
        (self.root / "out/location.facts").unlink()
        (self.root / "out/location.facts").mkdir()
        self.run_analyzer("--export-facts=out", status=2)
        self.assertFalse((self.root / "out/VERSION").exists())


if __name__ == "__main__":
    unittest.main()
