"""Analyses each source file in cases/, and compares the results with the marks in its comments.

    show(p); // points to: a, b.member    exactly these; "nothing" for none; "..." allows more
    p = malloc(8); // object: A           names what the line allocates
    f(); // calls: g, h                   the targets that are not direct, exactly
    free(p); // finding: RULE             there are no other findings

An object is written without the file and function that it belongs to.
"""

import json
import re
import tempfile
import unittest
from collections import defaultdict
from pathlib import Path

from project import analyze, rows

CASES = Path(__file__).parent / "cases"


def marks(source, kind):
    """From line numbers to the sets that the marks of one kind list."""
    found = {}
    for number, line in enumerate(source.read_text().splitlines(), 1):
        if match := re.search(rf"// (?:.*; )?{kind}: ([^;]*)", line):
            found[number] = set(match[1].split(", ")) - {"nothing"}
    return found


def short_name(name, labels):
    if match := re.fullmatch(r".*@[^@]*:(\d+):\d+(?:\(.*\))?([^)]*)", name):
        return min(labels.get(int(match[1]), {name})) + match[2]
    return re.sub(r"#[0-9a-f]{8}", "", re.sub(r"^[^\"]*(::|\.c(pp)?:)", "", name))


class Cases(unittest.TestCase):
    maxDiff = None

    def setUp(self):
        self.cache = self.enterContext(tempfile.TemporaryDirectory())

    def output(self, source, *arguments):
        flags = re.search(r"// flags: (.*)", source.read_text())
        process = analyze(source, "--root", CASES, "--cache", self.cache, *arguments, "--",
                          *(flags[1].split() if flags else []))
        self.assertEqual(process.returncode, 0, process.stderr)
        return process.stdout

    def compare(self, source, found, expected):
        wrong = [
            f"{source.name}:{line}: expected {sorted(wanted)}, found {sorted(found[line])}"
            for line, wanted in expected.items()
            if not (wanted - {"..."} <= found[line] if "..." in wanted else wanted == found[line])
        ]
        self.assertFalse(wrong, "\n" + "\n".join(wrong))

    def check_targets(self, source, expected):
        labels = marks(source, "object")
        found = defaultdict(set)
        for _, line, callee, _, name in rows(self.output(source, "--print", "argument_points_to")):
            if callee == "show":
                found[int(line)].add(short_name(name, labels))
        self.compare(source, found, expected)

    def check_calls(self, source, expected):
        found = defaultdict(set)
        for file, line, _, callee, kind in rows(self.output(source, "--print", "call_edge")):
            if file == source.name and kind != "direct":
                found[int(line)].add(callee)
        self.compare(source, found, expected)

    def check_report(self, source, expected):
        report = json.loads(self.output(source, "--format", "json"))
        self.assertEqual(report["unlowered_constructs"], [])
        found = defaultdict(set)
        for finding in report["findings"]:
            found[finding["line"]].add(finding["rule"])
        self.compare(source, found, {line: set() for line in found} | expected)

    def test_marks(self):
        sources = sorted([*CASES.glob("*.c"), *CASES.glob("*.cpp")])
        self.assertTrue(sources)
        for source in sources:
            targets, calls, findings = (marks(source, k) for k in ("points to", "calls", "finding"))
            self.assertTrue(targets or calls or findings, f"{source} has no marks")
            for check, expected in (self.check_targets, targets), (self.check_calls, calls):
                if expected:
                    with self.subTest(source.name, check=check.__name__):
                        check(source, expected)
            with self.subTest(source.name, check="report"):
                self.check_report(source, findings)


if __name__ == "__main__":
    unittest.main()
