"""A unit is parsed again exactly when something that it read has changed."""

import os
import shutil
import unittest

from project import ONLY_ANDERSEN, ProjectTest

FILES = {
    "target.h": "#define TARGET x\n",
    "a.c": '#include "target.h"\nint x, y, *p = &TARGET;',
    "b.c": "extern int *p; int main(void) { int *q = p; }",
}


class Cache(ProjectTest):
    options = ONLY_ANDERSEN

    def setUp(self):
        super().setUp()
        self.write_project(FILES)
        self.assertEqual(self.parsed(), 2)

    def parsed(self, *arguments):
        return self.stats(*arguments)["units_parsed"]

    def unit_files(self):
        return sorted((self.root / ".flowlog/units").iterdir())

    def test_each_unit_is_one_file_and_is_reused(self):
        self.assertEqual(len(self.unit_files()), 2)
        self.assertEqual((self.root / ".flowlog/.gitignore").read_text(), "*\n")
        os.utime(self.root / "a.c", (1, 1))
        self.assertEqual(self.parsed(), 0)
        self.assertEqual(self.relation("points_to"), self.relation("points_to", "--no-cache"))

    def test_an_edit_is_seen_whatever_the_size_and_time_stamp(self):
        before = (self.root / "target.h").stat()
        header = self.write("target.h", "#define TARGET y\n")
        os.utime(header, ns=(before.st_atime_ns, before.st_mtime_ns))
        self.assertEqual(self.parsed(), 1)
        self.assertIn(("main", "q", "y"), self.relation("points_to"))
        self.assertEqual(len(self.unit_files()), 2)

    def test_other_flags_make_another_unit(self):
        self.write_database([("a.c", []), ("b.c", ["-Dq=r"])])
        self.assertEqual(self.parsed(), 1)
        self.assertIn(("main", "r", "x"), self.relation("points_to"))

    def test_a_header_that_appears_or_goes_is_seen(self):
        self.write("a.c", '#include "sub/pick.h"\n#if __has_include(<optional.h>)\n'
                          "#define TARGET z\n#endif\nint x, y, z, *p = &TARGET;")
        self.write("second/sub/pick.h", "#define TARGET x\n")
        self.write_database([("a.c", ["-Ifirst", "-Isecond"]), ("b.c", [])])
        for change, parsed, target in [
            (lambda: None, 1, "x"),
            (lambda: self.write("second/unrelated.h", ""), 0, "x"),
            (lambda: self.write("first/sub/pick.h", "#define TARGET y\n"), 1, "y"),
            (lambda: self.write("sub/pick.h", "#define TARGET x\n"), 1, "x"),
            (lambda: self.write("second/optional.h", ""), 1, "z"),
            ((self.root / "second/optional.h").unlink, 1, "x"),
        ]:
            change()
            self.assertEqual(self.parsed(), parsed)
            self.assertIn(("main", "q", target), self.relation("points_to"))

    def test_a_header_that_hides_one_named_by_a_macro(self):
        self.write("a.c", '#define NAME "pick.h"\n#include NAME\nint x, y, *p = &TARGET;')
        self.write_database([("a.c", ["-Ifolder"]), ("b.c", [])])
        for name, target in ("folder/pick.h", "x"), ("pick.h", "y"):
            self.write(name, f"#define TARGET {target}\n")
            self.assertIn(("main", "q", target), self.relation("points_to"))

    def test_a_header_that_a_macro_asks_about(self):
        self.write_database([("a.c", ["-Ifolder", '-DGIVEN="sub/it.h"']), ("b.c", [])])
        for macros, question, is_cached in [
            ("", "__has_include(GIVEN)", True),
            ("#define NAME \\\n <sub/it.h>\n#define ALIAS NAME", "__has_include(ALIAS)", True),
            ("#define ASK __has_include\n#define HAS(h) ASK(h)", "HAS(<sub/it.h>)", True),
            ("#define TEXT(h) #h", "__has_include(TEXT(sub/it.h))", False),
            ("#define BOARD sub\n#define NAME <BOARD/it.h>", "__has_include(NAME)", False),
        ]:
            self.write("a.c", f"{macros}\nint x, y, *p =\n#if {question}\n&y;\n#else\n&x;\n#endif")
            self.assertIn(("main", "q", "x"), self.relation("points_to"))
            self.assertEqual(self.parsed(), 0 if is_cached else 1, question)
            self.write("folder/sub/it.h", "")
            self.assertIn(("main", "q", "y"), self.relation("points_to"), question)
            shutil.rmtree(self.root / "folder")

    def test_the_time_of_parsing_is_in_no_fact(self):
        self.write("a.c", "char *when = __DATE__ __TIME__;")
        self.assertIn(("", "when", 'when::"Jan  1 197000:00:00"'), self.relation("points_to"))

    def test_a_header_behind_a_link_is_followed(self):
        self.write("one.h", "#define TARGET x\n")
        self.write("two.h", "#define TARGET y\n")
        for name, target in ("one.h", "x"), ("two.h", "y"):
            (self.root / "target.h").unlink()
            (self.root / "target.h").symlink_to(name)
            self.assertIn(("main", "q", target), self.relation("points_to"))

    def test_a_link_that_leads_to_an_equal_file_now(self):
        self.write("a.c", '#include "arch/it.h"\nvoid g(void) { f(); }')
        for name in "one", "two":
            self.write(f"{name}/it.h", "void h(void);\nstatic void f(void) { h(); }")
            (self.root / "arch").unlink(missing_ok=True)
            (self.root / "arch").symlink_to(name)
            self.assertIn((f"{name}/it.h", "2", "f", "h", "direct"), self.relation("call_edge"))
        self.assertEqual(self.parsed(), 0)

    def test_a_damaged_file_is_rebuilt(self):
        expected = self.relation("points_to")
        path = self.unit_files()[0]
        sound = path.read_bytes()
        other_version = sound.replace(b"unit\0\2", b"unit\0\3", 1)
        flipped = sound[:-9] + bytes([sound[-9] ^ 1]) + sound[-8:]
        for damaged in b"", sound[:len(sound) // 2], flipped, other_version:
            path.write_bytes(damaged)
            self.assertEqual(self.parsed(), 1)
            self.assertEqual(path.read_bytes(), sound)
        self.assertEqual(self.relation("points_to"), expected)

    def test_a_cache_serves_a_checkout_at_another_path(self):
        moved = self.root / "moved"
        shutil.copytree(self.root / ".flowlog", moved / ".flowlog")
        self.root = moved
        self.write_project(FILES)
        self.assertEqual(self.parsed(), 0)

    def test_no_cache_and_another_cache(self):
        self.assertEqual(self.parsed("--no-cache"), 2)
        self.assertEqual([self.parsed("--cache", "elsewhere") for _ in range(2)], [2, 0])

    def test_a_cache_that_cannot_be_written_is_a_warning(self):
        process = self.run_analyzer("--cache", "a.c/cache")
        self.assertIn("warning: the cache cannot be written", process.stderr)
        self.assertIn("Analysed 2 units", process.stdout)

    def test_a_comment_changes_no_fact_but_places(self):
        def facts():
            self.run_analyzer("--export-facts", "facts")
            return {path.stem: path.read_text() for path in (self.root / "facts").iterdir()}

        before = facts()
        for name in "a.c", "b.c":
            self.write(name, "// comment\n  " + FILES[name])
        changed = {name for name, text in facts().items() if text != before[name]}
        self.assertEqual(changed, {"location", "mention"})


if __name__ == "__main__":
    unittest.main()
