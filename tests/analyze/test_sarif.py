"""The SARIF report.

Each log is checked against the part of SARIF 2.1.0 that FlowLog writes, with GitHub's demands as
further required properties. If SARIF_SCHEMA names a copy of the standard's JSON schema, it is
validated against that too, which needs python3-jsonschema.
"""

import json
import os
import re
import unittest
from pathlib import Path
from urllib.parse import unquote

from project import CHECKOUT, ProjectTest

# A dict has exactly these keys, of which those with a ? may be missing. A pattern matches a whole
# string, and a range holds an integer.
TEXT = re.compile(r"(?s).+")
MESSAGE = {"text": re.compile(r"(?s)([^{}]|\{\{|\}\})+")}
LEVEL = re.compile("note|warning|error")
FROM_ONE = range(1, 2**31)
LOCATION = {
    "physicalLocation": {
        "artifactLocation": {"uri": re.compile(r"(file:///)?(?!/)([\w/.~-]|%[0-9A-F]{2})+", re.A),
                             "uriBaseId?": re.compile("%SRCROOT%")},
        "region": dict.fromkeys(["startLine", "startColumn", "endLine", "endColumn"], FROM_ONE),
    },
    "logicalLocations?": [{"fullyQualifiedName": TEXT, "kind": re.compile("function")}],
    "message?": MESSAGE,
}
RULE = {"id": TEXT, "shortDescription": MESSAGE, "fullDescription": MESSAGE, "help": MESSAGE,
        "properties": {"tags": [re.compile(r"external/cwe/cwe-\d{3,}")]}}
RESULT = {"ruleId": TEXT, "ruleIndex": range(25000), "level": LEVEL, "message": MESSAGE,
          "locations": [LOCATION], "partialFingerprints": {"flowlog/v1": TEXT},
          "codeFlows?": [{"threadFlows": [{"locations": [{"location": LOCATION}]}]}]}
LOG = {"$schema": re.compile("https://.*sarif-schema-2.1.0.json"), "version": re.compile("2.1.0"),
       "runs": [{
           "tool": {"driver": {"name": TEXT, "version": TEXT, "semanticVersion": TEXT,
                               "rules": [RULE]}},
           "invocations": [{"executionSuccessful": bool, "toolExecutionNotifications": [
               {"level": LEVEL, "message": MESSAGE, "locations": [LOCATION]}]}],
           "columnKind": re.compile("utf16CodeUnits"),
           "results": [RESULT]}]}

# A defect for every bundled rule.
DEFECTS = {
    "low/low.c": "void high(void);\nvoid unused(void) { high(); }\n",
    "null.c": "int get(void) { int *p = 0; return *p; }\n",
    "taint.c": """\
#include <stdio.h>
#include <stdlib.h>
void command(void) { system(getenv("A")); }
void format(void) { printf(getenv("A")); }
""",
    "lifetimes.cpp": """\
struct Box { Box(Box &&); int get() const; };
int moved(Box box) { Box other(static_cast<Box &&>(box)); return box.get(); }
int freed(int *number) { delete number; return *number; }
void twice(int *number) { delete number; delete number; }
int *escaped() { int local = 0; return &local; }
""",
    "main.c": """\
#include <signal.h>
#include <stdlib.h>
char name[8];
void high(void) { free(name); }
void on_signal(int number) { high(); }
int main(void) {
    signal(SIGINT, on_signal);
    char *text = "text";
    *text = 0;
    *text = 1; // flowlog: ignore[write-to-literal]
}
""",
}


def place(location):
    physical = location["physicalLocation"]
    region = physical["region"]
    return (physical["artifactLocation"]["uri"], region["startLine"], region["startColumn"],
            region["endColumn"])


class Sarif(ProjectTest):
    def check(self, value, shape):
        if isinstance(shape, dict):
            self.assertLessEqual({key for key in shape if key[-1] != "?"}, set(value))
            for key in value:
                self.check(value[key], shape.get(key) or shape[key + "?"])
        elif isinstance(shape, list):
            self.assertIsInstance(value, list)
            for item in value:
                self.check(item, shape[0])
        elif isinstance(shape, re.Pattern):
            self.assertTrue(shape.fullmatch(value), (value, shape))
        elif isinstance(shape, range):
            self.assertTrue(type(value) is int and value in shape, value)
        else:
            self.assertIsInstance(value, shape)

    def sarif(self, *arguments, status=0):
        text = self.run_analyzer("--format=sarif", *arguments, status=status).stdout
        self.assertRegex(text, r"\A[ -~\n]*\Z")
        log = json.loads(text)
        self.check(log, LOG)
        if "SARIF_SCHEMA" in os.environ:
            import jsonschema
            jsonschema.validate(log, json.loads(Path(os.environ["SARIF_SCHEMA"]).read_text()))
        (run,) = log["runs"]
        for result in run["results"]:
            self.assertEqual(run["tool"]["driver"]["rules"][result["ruleIndex"]]["id"],
                             result["ruleId"])
            self.assertEqual(len(result["locations"]), 1)
        return run

    def test_every_rule(self):
        self.write_project(DEFECTS)
        includes = "".join(f'#include "flowlog/examples/{path.name}"\n'
                           for path in (CHECKOUT / "analyses/examples").glob("*.dl"))
        self.write("all.dl", includes + 'layer("low/", 0). layer("", 1).')
        run = self.sarif("--analysis=all,all.dl")
        rules = run["tool"]["driver"]["rules"]
        self.assertEqual({rule["id"] for rule in rules},
                         {result["ruleId"] for result in run["results"]})
        for rule in rules:
            self.assertTrue(rule["properties"]["tags"], rule)
            self.assertEqual(len({rule["id"], rule["help"]["text"],
                                  rule["shortDescription"]["text"]}), 3)
        findings = self.report("--analysis=all,all.dl")["findings"]
        keys = "rule", "level", "fingerprint", "file", "line", "column"
        self.assertEqual(
            [(result["ruleId"], result["level"], result["partialFingerprints"]["flowlog/v1"],
              *place(result["locations"][0])[:3]) for result in run["results"]],
            [tuple(finding[key] for key in keys) for finding in findings])

    def test_a_code_flow_ends_at_the_fault_and_hidden_findings_are_left_out(self):
        self.write_project(DEFECTS)
        (literal,) = (result for result in self.sarif()["results"]
                      if result["ruleId"] == "write-to-literal")
        steps = literal["codeFlows"][0]["threadFlows"][0]["locations"]
        self.assertEqual([place(step["location"]) for step in steps],
                         [("main.c", 8, 18, 19), ("main.c", 8, 5, 9), ("main.c", 9, 5, 6)])
        self.run_analyzer("--write-baseline=known")
        self.assertEqual(self.sarif("--baseline=known")["results"], [])

    def test_odd_paths_columns_and_messages(self):
        name = "a b/c:\u00e9%#?\x1b.c"
        self.write_project({
            name: '/* \u00e9\U0001f600 */ void f(void) { *"{0} [a](b)" = 0; }',
            "latin.c": b'\xef\xbb\xbfvoid g(void) { /* \xe9 */ *"\xe9\x1b" = 0; }'})
        odd, latin = self.sarif()["results"]
        uri, *region = place(odd["locations"][0])
        self.assertEqual((unquote(uri), region), (name, [1, 26, 27]))
        self.assertIn(r'"{{0}} \[a\](b)"', odd["message"]["text"])
        self.assertEqual(place(latin["locations"][0]), ("latin.c", 1, 24, 25))
        outside = self.sarif("--root", "a b")["results"][0]
        self.assertEqual(place(outside["locations"][0])[0], (self.root / "latin.c").as_uri())

    def test_a_rule_without_a_description_and_a_finding_without_a_place(self):
        self.write_project(DEFECTS)
        self.write("bare.dl", 'finding("bare", "note", "nowhere", "").')
        run = self.sarif("--analysis=bare.dl")
        self.assertEqual([rule["id"] for rule in run["tool"]["driver"]["rules"]], ["bare"])
        self.assertEqual(len(run["results"]), 1)

    def test_failed_units_are_notifications(self):
        self.write_project({"a.c": '\n#include "gone.h"', "b.c": "int b;", "c.c": ""})
        (self.root / "c.c").unlink()
        (invocation,) = self.sarif(status=3)["invocations"]
        self.assertFalse(invocation["executionSuccessful"])
        first, second = invocation["toolExecutionNotifications"]
        self.assertEqual(first["message"]["text"], "a.c was not analysed: 'gone.h' file not found")
        self.assertEqual(place(first["locations"][0])[:3], ("a.c", 2, 10))
        self.assertEqual(place(second["locations"][0])[0], "c.c")


if __name__ == "__main__":
    unittest.main()
