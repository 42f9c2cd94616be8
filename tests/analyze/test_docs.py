"""Follows the manual's pages as a reader would.

A block whose first line is a comment with a file's name is saved as that file. In a console block,
each command after a $ is run, and must print the lines below it, where ... stands for any lines.
"""

import json
import os
import re
import shutil
import subprocess
import unittest

from project import BIN, CHECKOUT, ProjectTest


class Pages(ProjectTest):
    def shell(self, command, status=0):
        process = subprocess.run(command, shell=True, cwd=self.root, capture_output=True, text=True,
                                 env=os.environ | {"PATH": f"{BIN}:{os.environ['PATH']}"})
        self.assertEqual(process.returncode, status, f"{command}\n{process.stderr}")
        return process.stdout

    def follow(self, page):
        """Returns the number of commands."""
        commands = 0
        text = (CHECKOUT / "docs" / page).read_text()
        for block in re.findall(r"(?ms)^```\w*\n(.*?)^```$", text):
            if name := re.match(r"(?://|#) (\S+\.\w+)\n", block):
                self.write(name[1], block)
            for command, shown in re.findall(r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)", block):
                pattern = "".join(r"(?:.*\n)*" if line == "..." else re.escape(line) + "\n"
                                  for line in shown.splitlines())
                self.assertRegex(self.shell(command), rf"\A{pattern}\Z", command)
                commands += 1
        return commands

    def test_custom_analyses(self):
        self.assertGreaterEqual(self.follow("custom.md"), 6)

    def test_the_commands(self):
        shutil.copytree(CHECKOUT / "corpora/demo", self.root / "corpora/demo")
        for page in "analyze.md", "flowlog.md", "updates.md", "limits.md":
            self.assertGreaterEqual(self.follow(page), 1)

    def test_links_lead_somewhere_and_every_page_is_in_the_readme(self):
        for page in CHECKOUT / "README.md", *CHECKOUT.glob("docs/*.md"):
            for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
                target = page.parent / file if file else page
                self.assertTrue(target.exists(), f"{page}: {file}")
                if anchor:
                    anchors = [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")
                               for heading in re.findall(r"(?m)^#+ (.*)", target.read_text())]
                    self.assertIn(anchor, anchors, f"{page}: {file}")
        for page in CHECKOUT.glob("docs/*.md"):
            self.assertIn(f"(docs/{page.name})", (CHECKOUT / "README.md").read_text())

    def test_nulls(self):
        self.assertEqual(self.follow("csda.md"), 1)

    def test_contexts(self):
        self.assertGreaterEqual(self.follow("cspa.md"), 5)

    def test_following_input(self):
        self.assertGreaterEqual(self.follow("dyck.md"), 4)

    def test_lifetimes(self):
        self.assertGreaterEqual(self.follow("polonius.md"), 2)

    def test_asking_why(self):
        self.assertGreaterEqual(self.follow("why.md"), 3)

    def test_the_gate_and_the_steps_of_its_job(self):
        self.write("CMakeLists.txt", "cmake_minimum_required(VERSION 3.25)\nproject(old C)\n"
                                     "add_library(old src/old.c third_party/theirs.c)")
        self.write("src/old.c", 'void old(void) { *"old" = 0; }\n')
        self.write("third_party/theirs.c", "#error not ours")
        self.follow("gate.md")
        job = (self.root / ".github/workflows/flowlog.yml").read_text()
        steps = dict(re.findall(r"- name: (.*)\n +run: (.*)", job))
        self.shell(" && ".join(steps[name] for name in ("Configure", "Report", "Gate")))
        self.assertTrue((self.root / re.search(r"cache@.*\n.*\n +path: (.*)", job)[1]).is_dir())

        self.write("src/old.c", 'void old(void) { *"old" = 0; }\nvoid new(void) { *"new" = 0; }')
        self.shell(steps["Report"])
        log = json.loads((self.root / re.search(r"sarif_file: (.*)", job)[1]).read_text())
        self.assertEqual(len(log["runs"][0]["results"]), 1)
        self.assertIn("src/old.c:2:", self.shell(steps["Gate"], status=1))


if __name__ == "__main__":
    unittest.main()
