"""Analyses each case in cases/, and compares the results with the marks in its comments.

A case is a source file, or a folder whose files are one program.

    show(p); // points to: a, b.member    exactly these; "nothing" for none; "..." allows more
    p = malloc(8); // object: A           names what the line allocates
    f(); // calls: g, h                   the targets that are not direct, exactly
    free(p); // finding: RULE             a warning or an error; there are no other findings
    use(p); // suspect: RULE              a finding that is only a note
    p = NULL; // trace: RULE              the trace of such a finding has a step here
    // flags: -std=c++20                  for the compiler

An object is written without the file and function that it belongs to. A folder may have its own
flowlog.conf. FLOWLOG_CASES=GLOB runs only the cases whose names match.
"""

import json
import os
import re
import tempfile
import unittest
from collections import defaultdict
from pathlib import Path

from project import ONLY_ANDERSEN, analyze, rows

CASES = Path(__file__).parent / "cases"
UNITS = {".c", ".cpp"}


def files(case):
    return sorted(case.iterdir()) if case.is_dir() else [case]


def marks(case, kind):
    """From files and lines to the sets that the marks of one kind list."""
    found = {}
    for source in files(case):
        for number, line in enumerate(source.read_text().splitlines(), 1):
            if match := re.search(rf"// (?:.*; )?{kind}: ([^;]*)", line):
                place = str(source.relative_to(CASES)), number
                found[place] = set(match[1].split(", ")) - {"nothing"}
    return found


def short_name(name, labels):
    if match := re.fullmatch(r".*@([^@]*):(\d+):\d+(?:\(.*\))?([^)]*)", name):
        return min(labels.get((match[1], int(match[2])), {name})) + match[3]
    return re.sub(r"#[0-9a-f]{8}", "", re.sub(r"^[^\"]*(::|\.c(pp)?:)", "", name))


class Cases(unittest.TestCase):
    maxDiff = None

    def setUp(self):
        self.cache = self.enterContext(tempfile.TemporaryDirectory())

    def output(self, case, *arguments):
        units = [source for source in files(case) if source.suffix in UNITS]
        flags = re.search(r"// flags: (.*)", "".join(unit.read_text() for unit in units))
        config = ["--config", case / "flowlog.conf"] if (case / "flowlog.conf").exists() else []
        process = analyze(*units, "--root", CASES, "--cache", Path(self.cache, case.name), *config,
                          *arguments, "--", *(flags[1].split() if flags else []))
        self.assertEqual(process.returncode, 0, process.stderr)
        return process.stdout

    def relation(self, case, name):
        analyses = () if (case / "flowlog.conf").exists() else ONLY_ANDERSEN
        return rows(self.output(case, *analyses, "--print", name))

    def compare(self, found, expected):
        wrong = [
            f"{place[0]}:{place[1]}: expected {sorted(wanted)}, found {sorted(found[place])}"
            for place, wanted in sorted(expected.items())
            if not (wanted - {"..."} <= found[place] if "..." in wanted else wanted == found[place])
        ]
        if wrong:
            self.fail("\n" + "\n".join(wrong))

    def check_targets(self, case, expected):
        labels = marks(case, "object")
        found = defaultdict(set)
        for file, line, callee, _, name in self.relation(case, "argument_points_to"):
            if callee == "show":
                found[file, int(line)].add(short_name(name, labels))
        self.compare(found, expected)

    def check_calls(self, case, expected):
        found = defaultdict(set)
        for file, line, _, callee, kind in self.relation(case, "call_edge"):
            if kind != "direct":
                found[file, int(line)].add(callee)
        self.compare(found, expected)

    def check_report(self, case):
        report = json.loads(self.output(case, "--format", "json"))
        self.assertEqual(report["unlowered_constructs"], [])
        found, steps = defaultdict(set), defaultdict(set)
        for finding in report["findings"]:
            suffix = " (note)" if finding["level"] == "note" else ""
            found[finding["file"], finding["line"]].add(finding["rule"] + suffix)
            for step in finding["trace"]:
                steps[step["file"], step["line"]].add(finding["rule"])
        expected = defaultdict(set, {place: set() for place in found} | marks(case, "finding"))
        for place, rules in marks(case, "suspect").items():
            expected[place] |= {f"{rule} (note)" for rule in rules}
        self.compare(found, expected)
        self.compare(steps, {at: rules | {"..."} for at, rules in marks(case, "trace").items()})

    def test_marks(self):
        cases = [case for case in sorted(CASES.glob(os.environ.get("FLOWLOG_CASES", "*")))
                 if case.is_dir() or case.suffix in UNITS]
        self.assertTrue(cases)
        for case in cases:
            targets, calls = marks(case, "points to"), marks(case, "calls")
            self.assertTrue(targets or calls or marks(case, "finding") or marks(case, "suspect"),
                            f"{case} has no marks")
            for check, expected in (self.check_targets, targets), (self.check_calls, calls):
                if expected:
                    with self.subTest(case.name, check=check.__name__):
                        check(case, expected)
            with self.subTest(case.name, check="report"):
                self.check_report(case)


if __name__ == "__main__":
    unittest.main()
