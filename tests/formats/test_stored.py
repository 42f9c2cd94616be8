"""What users have stored still opens, and means what it did.

The samples are as a release wrote or read them. When this fails, mend the program, not the sample.
"""

import shutil
import subprocess
import unittest
from pathlib import Path

from project import BIN, CHECKOUT, ProjectTest, rows

SAMPLES = Path(__file__).parent

# The program that the samples are about.
PROGRAM = {
    "caf\u00e9\t.c": """\
void free(void *), stop(int);
int system(const char *);
char *getenv(const char *);
struct job { char *name; void (*end)(void *); };
static int count;
static int *none(void) { return 0; }
void run(struct job *job) {
    job->end(job->name);
    *job->name = 0;
}
int main(int argc, char **argv) {
    char *block = __builtin_malloc(1);
    system(getenv("SHELL"));
    if (argc > 1) free(&count);
    if (argc > 2) stop(argc); // "#"
    if (argc > 3) return *none();
    run(&(struct job){block, free});
}
""",
}
RULES = """\
#include "flowlog/andersen.dl"
finding("no-stop", "note", site, "#1 rule") :- calls(site, _, f), function_name(f, "stop").
finding("no-count", "note", variable, "a global") :- variable_name(variable, "count").
"""
FOUND = ["free-non-heap", "no-count", "no-stop", "null-dereference", "tainted-command",
         "use-after-free"]
ANALYSES = "--analysis=andersen,csda,dyck,polonius,rules.dl"


class Stored(ProjectTest):
    def setUp(self):
        super().setUp()
        self.write_project(PROGRAM)
        self.write("rules.dl", RULES)

    def test_a_baseline_of_version_1(self):
        report = self.report(ANALYSES, "--baseline", SAMPLES / "baseline-1")
        self.assertEqual((report["findings"], report["in_baseline"]), ([], len(FOUND)))

    def test_fingerprints_of_version_1(self):
        findings = self.report("--analysis=rules.dl")["findings"]
        self.assertEqual([finding["fingerprint"] for finding in findings
                          if finding["rule"] == "no-stop"], ["b378d9d0600b87a5"])

    def test_a_configuration_of_version_1(self):
        shutil.copy(SAMPLES / "flowlog-1.conf", self.root / "flowlog.conf")
        shutil.copy(SAMPLES / "baseline-1", self.root / "known")
        self.write_project(PROGRAM | {"vendor/old.c": "#error excluded", "more.c": """\
#if !defined ADDED || defined REMOVED
#error wrong flags
#endif
char *request(void), *quote(char *), *take(void), *getenv(const char *);
void *malloc(unsigned long), shell(char *), say(int, char *), scrub(char *);
void more(void) {
    char *text = request(), *piece = take();
    shell(quote(text));
    shell(text);
    say(0, text);
    char *name = getenv("NAME");
    if (name) scrub(name), shell(name);
    *"literal" = 0;
    *(char *)malloc(1) = 0;
}
"""}, ["-DREMOVED"])
        report = self.report(status=1)
        found = [finding for finding in report["findings"] if finding["file"] == "more.c"]
        self.assertEqual([(finding["line"], finding["rule"]) for finding in found],
                         [(9, "tainted-command"), (10, "tainted-format"), (14, "null-dereference")])
        self.assertEqual(found[1]["level"], "error")
        self.assertEqual(report["in_baseline"], len(FOUND))
        self.assertIn(("more", "piece", "take@more.c:7:38"), self.relation("points_to"))

    def test_exported_facts_of_version_1(self):
        (self.root / "flowlog").symlink_to(CHECKOUT / "analyses")
        includes = [f'#include "flowlog/{name}.dl"\n' for name in ("csda", "dyck", "polonius")]
        self.write("all.dl", "".join(includes) + RULES + ".output finding, call_edge")
        subprocess.run([BIN / "flowlog", "all.dl", "-F", SAMPLES / "facts-1"], cwd=self.root,
                       check=True)
        found = rows((self.root / "finding.csv").read_text())
        self.assertEqual(sorted(row[0] for row in found), FOUND)
        self.assertIn("\t8\trun\tfree\tindirect\n", (self.root / "call_edge.csv").read_text())

    def test_a_state_of_version_1(self):
        shutil.copytree(SAMPLES / "state-1", self.root / "kept")
        result = subprocess.run(
            [BIN / "flowlog", "routes.dl", "--state=.", "--updates=-", "-D."], check=True,
            cwd=self.root / "kept", input="-road\t$Numbered(59)\t$Numbered(60)\ncommit\n",
            capture_output=True, encoding="utf-8")
        self.assertEqual(result.stdout.count("-route\t"), 61)
        routes = rows((self.root / "kept/route.csv").read_text(encoding="utf-8"))
        self.assertEqual(len(routes), 61 * 60 // 2)
        self.assertIn(("$Named(caf\u00e9)", "$Numbered(59)"), map(tuple, routes))

    def test_exported_facts_carry_their_version(self):
        self.run_analyzer("--analysis=flowlog/schema.dl", "--export-facts=facts")
        self.assertEqual((self.root / "facts/VERSION").read_text(), "flowlog facts 1\n")


if __name__ == "__main__":
    unittest.main()
