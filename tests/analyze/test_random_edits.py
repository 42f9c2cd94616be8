"""After each of a long series of edits, a run with the cache equals one without, byte for byte.

FLOWLOG_SEED chooses another series, and FLOWLOG_ROUNDS a longer one.
"""

import itertools
import json
import os
import subprocess
import unittest

from project import BIN, ProjectTest
from random_project import RandomProject

SEED = int(os.environ.get("FLOWLOG_SEED", "1"))
STEPS = int(22 * float(os.environ.get("FLOWLOG_ROUNDS", "1")))  # a round has each kind of edit


class RandomEdits(ProjectTest):
    def start(self, project, arguments, folder):
        (self.root / folder).mkdir(exist_ok=True)
        command = [BIN / "flowlog-analyze", ".", "--root=.",
                   "--stats", self.root / folder / "stats",
                   *(argument.format(self.root / folder) for argument in arguments)]
        return subprocess.Popen(command, cwd=project.root, stdout=subprocess.PIPE,
                                stderr=subprocess.PIPE)

    def outcome(self, process, folder):
        output, errors = process.communicate(timeout=200)
        self.assertIn(process.returncode, (0, 3), errors.decode())
        facts = {path.name: path.read_bytes() for path in (self.root / folder).glob("*.facts")}
        return process.returncode, output, facts

    def follow(self, seed, steps, requests):
        """Each step makes the next request, so that a state may be several edits old."""
        project = RandomProject(self.root, seed)
        history = []
        reused = 0
        outcomes = set()
        edits = itertools.islice(project.edits(), steps)
        for edit, request in zip(edits, itertools.cycle(requests)):
            history.append(edit)
            cached = self.start(project, request, "cached")
            fresh = self.start(project, [*request, "--no-cache"], "fresh")
            with cached, fresh:
                outcome = self.outcome(cached, "cached")
                self.assertEqual(outcome, self.outcome(fresh, "fresh"), f"{request}: {history}")
            outcomes.add(repr(outcome))
            reused += json.loads((self.root / "cached/stats").read_text())["state_reused"]
        self.assertGreater(reused, (steps - len(requests)) * 0.6)
        self.assertGreater(len(outcomes), steps * 0.15)

    def test_the_linked_facts(self):
        self.follow(SEED, STEPS * 2, [["--analysis=flowlog/schema.dl", "--export-facts={}"]])

    def test_the_default_analyses(self):
        self.follow(SEED + 1000, STEPS, [["--format=json"]])

    def test_relations_and_a_custom_analysis(self):
        self.follow(SEED + 2000, STEPS, [["--analysis=andersen", "--print=points_to"],
                                         ["--analysis=andersen", "--print=call_edge"],
                                         ["--analysis=rules.dl"]])


if __name__ == "__main__":
    unittest.main()
