"""flowlog.conf."""

import json
import unittest

from project import ProjectTest, analyze

FILES = {
    "src/main.c": """\
#include <stdlib.h>
#include "../vendor/inline.h"
char pool[64];
void *carve(int size) { return pool; }
int main(void) {
    free(carve(8));
#ifdef EXTRA
    *"extra" = 0;
#endif
    in_header();
}
""",
    "vendor/inline.h": 'static void in_header(void) { *"header" = 0; }\n',
    "vendor/lib.c": 'void lib(void) { *"lib" = 0; }\n',
}
FREE, EXTRA = ("src/main.c", 6, "error"), ("src/main.c", 8, "error")
VENDOR = [("vendor/inline.h", 1, "error"), ("vendor/lib.c", 1, "error")]


def summary(report):
    return [(finding["file"], finding["line"], finding["level"]) for finding in report["findings"]]


class Config(ProjectTest):
    def setUp(self):
        super().setUp()
        (self.root / ".git").mkdir()
        self.write_project(FILES)

    def configure(self, *settings):
        self.write("flowlog.conf", "\n".join(["version = 1", *settings]))

    def found(self, *arguments, status=0):
        return summary(self.report(*arguments, status=status))

    def test_exclusion_covers_units_and_the_findings_in_headers(self):
        self.assertEqual(self.found(), [FREE, *VENDOR])
        self.assertEqual(self.found("--exclude", "vendor"), [FREE])
        for globs in "vendor", "./vendor/", "lib.c, '*.h'":
            self.configure(f"exclude = {globs}")
            report = self.report()
            self.assertEqual((summary(report), report["units"]), ([FREE], 1))
        self.configure(f"exclude = {self.root.name}, endor")
        self.assertEqual(self.found(), [FREE, *VENDOR])

    def test_allocators_and_flags(self):
        self.configure("allocator = other, carve", "extra-arg = -DEXTRA=1")
        self.assertEqual(self.found(), [EXTRA, *VENDOR])
        self.assertEqual(self.found("--extra-arg=-UEXTRA"), VENDOR)
        self.write_project(FILES, ["-DEXTRA"])
        self.configure("remove-arg = -DEX*")
        self.assertEqual(self.found(), [FREE, *VENDOR])

    def test_levels_decide_the_gate(self):
        self.configure("level.free-non-heap = note", "level.write-to-literal = off",
                       "fail-on = warning")
        self.assertEqual(self.found(), [("src/main.c", 6, "note")])
        self.run_analyzer("--fail-on", "note", status=1)
        self.configure("fail-on = warning", "level.free-nonheap = off")
        self.assertIn("flowlog.conf:3: warning: no analysis describes or has found 'free-nonheap'",
                      self.run_analyzer(status=1).stderr)
        self.run_analyzer("--fail-on", "never")
        self.run_analyzer("--callers", "carve")
        self.run_analyzer("--config", "/dev/null")

    def test_the_result_is_the_same_from_any_folder(self):
        self.write("rules/mine.dl", 'finding("mine", "note", f, "x") :- function_name(f, "lib").')
        self.configure("analysis = rules/mine.dl, andersen", "baseline = rules/known")
        self.run_analyzer("--analysis=andersen", "--write-baseline=rules/known")
        outputs = {analyze(self.root, "--format=json", cwd=folder).stdout
                   for folder in (self.root, self.root / "src", "/")}
        self.assertEqual([summary(json.loads(output)) for output in outputs],
                         [[("vendor/lib.c", 1, "note")]])
        self.assertIn(", as set in flowlog.conf.", self.run_analyzer().stdout)

    def test_the_search_ends_at_the_work_tree(self):
        self.configure("level.free-non-heap = off")
        self.write_database([("src/main.c", [])])
        self.assertNotIn(FREE, self.found())
        (self.root / "src/.git").mkdir()
        self.assertIn(("main.c", 6, "error"), self.found())

    def test_the_file_as_editors_save_it(self):
        text = '# Ours.\r\n\r\n\tversion=1 \r\nexclude = "vendor",  # not ours\r\n'
        for encoding in "utf-8-sig", "utf-16":
            self.write("flowlog.conf", text.encode(encoding))
            self.assertEqual(self.found(), [FREE])

    def test_mistakes_are_found_before_parsing(self):
        for text, message in [
            ("exclude = a", "flowlog.conf:1: error: the first setting must be 'version = 1'"),
            ("", "flowlog.conf: error: there are no settings"),
            ("version = 2", "flowlog.conf:1: error: this program reads version 1, not '2'"),
            ("version = 1\n\nexclud = a", "flowlog.conf:3: error: unknown key 'exclud'"),
            ("version = 1\nexclude: a", "flowlog.conf:2: error: expected 'KEY = VALUE'"),
            ("version = 1\nexclude =", "flowlog.conf:2: error: expected 'KEY = VALUE'"),
            ('version = 1\nexclude = ["a"]', "flowlog.conf:2: error: a list is written as"),
            ("version = 1\nlevel.x = fatal", "flowlog.conf:2: error: a level is note"),
            ("version = 1\ncommand-sink = run", "2: error: command-sink takes FUNCTION:ARGUMENT"),
            ("version = 1\nformat-sink = a::b", "2: error: format-sink takes FUNCTION:ARGUMENT"),
            ("version = 1\ntaint-source = get:-1", "takes FUNCTION or FUNCTION:ARGUMENT"),
            ("version = 1\ntaint-source = get:1x", "takes FUNCTION or FUNCTION:ARGUMENT"),
            ("version = 1\ntaint-source = get:99999999999", "not 'get:99999999999'"),
            ("version = 1\ntaint-sanitizer = quote()", "not 'quote()'"),
            ("version = 1\ntaint-sanitizer = :0", "not ':0'"),
            ("version = 1\nunchecked-allocation = yes", "takes on or off, not 'yes'"),
            ("version = 1\nfail-on = all", "flowlog.conf:2: error: fail-on takes"),
            ("version = 1\nfail-on = note\nfail-on = never", "3: error: 'fail-on' is set twice"),
            ("version = 1\nanalysis = gone.dl", "gone.dl: error: there is no such analysis file"),
            ("version = 1\nexclude = *", "'exclude' leaves out every file"),
        ]:
            self.write("flowlog.conf", text)
            self.assertIn(message, self.run_analyzer(status=2).stderr)
        self.assertIn("gone: error: cannot be read",
                      self.run_analyzer("--config=gone", status=2).stderr)
        self.assertFalse((self.root / ".flowlog").exists())


if __name__ == "__main__":
    unittest.main()
