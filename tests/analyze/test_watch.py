"""--watch follows saves, and prints the findings that came and went."""

import json
import os
import queue
import shutil
import signal
import subprocess
import threading
import unittest

from project import BIN, ProjectTest

CLEAN = '#include "pick.h"\nint x; void *malloc(unsigned long), free(void *);\n' \
        "int main(void) { free(PICK); }\n"
HEAP = "#define PICK malloc(1)\n"
GLOBAL = "#define PICK &x\n"


class Watch(ProjectTest):
    def setUp(self):
        super().setUp()
        self.write_project({"a.c": CLEAN, "second/pick.h": HEAP}, ["-Ifirst/deep", "-Isecond"])

    def start(self, *arguments, analysis="andersen", database="."):
        (self.root / "tmp").mkdir()
        self.process = subprocess.Popen(
            [BIN / "flowlog-analyze", database, "--watch", f"--analysis={analysis}", *arguments],
            cwd=self.root, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
            env=os.environ | {"TMPDIR": str(self.root / "tmp")})
        self.lines = queue.Queue()
        reader = threading.Thread(target=lambda: list(map(self.lines.put, self.process.stdout)))
        reader.start()
        for step in self.process.stdout.close, reader.join, self.process.wait, self.process.kill:
            self.addCleanup(step)
        return self.until("Watching")

    def until(self, text):
        """All that is printed up to a line with the text."""
        seen = ""
        try:
            while text not in seen:
                seen += self.lines.get(timeout=60)
        except queue.Empty:
            self.fail(f"no {text!r} in {seen!r}")
        return seen

    def round(self, came, went):
        seen = self.until("Took")
        self.assertIn(f": {came} new, {went} gone", seen)
        return seen

    def stop(self):
        self.process.send_signal(signal.SIGINT)
        self.assertEqual(self.process.wait(60), 0)

    def test_findings_come_and_go(self):
        self.assertIn("No findings", self.start("--stats=stats.json"))
        self.write("second/pick.h", GLOBAL)
        self.assertRegex(self.round(1, 0), r"New:\na.c:3:\d+: error: .*\[free-non-heap\]")
        self.assertTrue(json.loads((self.root / "stats.json").read_text())["state_reused"])
        for comment in "// moved\n", "\n// moved again\n":
            self.write("a.c.new", comment + CLEAN).rename(self.root / "a.c")
            self.assertIn("1 finding", self.round(0, 0))
        shadow = self.write("first/deep/pick.h", HEAP)
        self.assertRegex(self.round(0, 1), r"Gone: a.c:5:\d+: error: .*\[free-non-heap\]")
        shadow.unlink()
        self.round(1, 0)
        self.stop()
        stats = self.stats("--analysis=andersen")
        self.assertEqual((stats["units_parsed"], stats["state_reused"], stats["facts"]),
                         (0, True, {}))

    def test_a_broken_edit_is_survived(self):
        self.write("second/pick.h", GLOBAL)
        self.start()
        self.write("a.c", '#include "later.h"\n' + CLEAN)
        self.assertIn("'later.h' file not found", self.until("not updated until"))
        self.write("second/later.h", "")
        self.assertNotIn("incomplete", self.round(0, 0))
        self.write("compile_commands.json", "[{")
        self.until("compile_commands.json:1")
        self.write("b.c", 'void f(void) { *"text" = 0; }')
        self.write_database([("a.c", ["-Isecond"]), ("b.c", [])])
        self.assertIn("write-to-literal", self.round(1, 0))
        self.write("a.c", "}")
        self.until("not updated until")
        self.write("b.c", "")
        self.assertIn("incomplete", self.round(0, 2))

    def test_a_build_folder_that_is_made_again(self):
        entries = (self.root / "compile_commands.json").read_text()
        self.write("build/compile_commands.json", entries)
        self.start(database="build")
        shutil.rmtree(self.root / "build")
        self.until("error")
        (self.root / "build").mkdir()
        self.until("error")
        self.write("first/pick.h", GLOBAL)
        self.write("build/compile_commands.json", entries.replace("/deep", ""))
        self.round(1, 0)

    def test_response_files_and_links_are_followed(self):
        self.write("first/pick.h", GLOBAL)
        self.write("flags/outer", "@flags/inner")
        self.write("flags/inner", "-Isecond")
        self.write_database([("a.c", ["@flags/outer"])])
        link = self.root / "chosen"
        link.symlink_to("first")
        self.start()
        self.write("flags/inner", "-Ichosen")
        self.round(1, 0)
        (self.root / "next").symlink_to("second")
        (self.root / "next").rename(link)
        self.round(0, 1)

    def test_rules_and_configuration_are_followed(self):
        self.write("rules/top.dl", '#include "flowlog/schema.dl"\n#include "more.dl"\n')
        self.write("rules/more.dl", "")
        self.start(analysis="rules/top.dl")
        self.write("rules/more.dl", "finding(.")
        self.until("more.dl:1")
        self.write("rules/more.dl", 'finding("call", "note", s, "a call") :- direct_call(s, _).')
        self.round(2, 0)
        self.write("flowlog.conf", "version = 1\nlevel.call = off\n")
        self.round(0, 2)

    def test_other_results_are_written_again_and_no_cache_leaves_nothing(self):
        self.start("--no-cache", "--format=json", "--output=report.json")
        self.write("second/pick.h", GLOBAL)
        self.round(1, 0)
        self.assertEqual(json.loads((self.root / "report.json").read_text()),
                         self.report("--analysis=andersen", "--no-cache"))
        self.stop()
        self.assertEqual([*(self.root / "tmp").iterdir(), *self.root.glob(".flowlog")], [])

    def test_a_wrong_request_ends_it(self):
        for argument in "--analysis=none", "--list", "--write-baseline=b":
            self.assertIn("error: ", self.run_analyzer("--watch", argument, status=2).stderr)


if __name__ == "__main__":
    unittest.main()
