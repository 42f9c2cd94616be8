"""Traces, --why, and the call graph as Graphviz."""

import re
import unittest

from project import ONLY_ANDERSEN, CHECKOUT, ProjectTest, analyze

CASES = CHECKOUT / "tests/analyze/cases"
PROGRAM = {
    "main.c": """\
#include <stdlib.h>
#include <string.h>
struct box { int size; char *text; void (*close)(struct box *); };
char *same(char *text);
static void finish(struct box *box) {
    free(box->text);
}
static int order(const void *a, const void *b) { return 0; }
static struct box model = {0, 0, finish};
int main(int count, char **words) {
    char buffer[8];
    char *first = buffer;
    char *unrelated = first;
    char *second = first;
    struct box one = model, two;
    one.text = same(second);
    memcpy(&two, &one, sizeof two);
    two.close(&two);
    qsort(words, count, sizeof *words, order);
}
""",
    "same.c": """\
static void finish(void) {}
char *same(char *text) {
    finish();
    return text;
}
""",
}

# Asks for a chain to every row of may_point_to.
UNEXPLAINED = """\
#include "flowlog/andersen.dl"
report_question.goal($ReportPoints(value, target)) :- may_point_to(value, target).
.decl verdict(text: symbol, value: Value, target: Location)
verdict("none", value, target) :-
    may_point_to(value, target), !report_question.step($ReportPoints(value, target), 0, _).
verdict("some", "", nil) :- report_question.step(_, 1, _).
"""


def notes(text):
    """The lines of an answer, without the quoted source and the columns."""
    return [re.sub(r":\d+: note:", "", line).strip()
            for line in text.splitlines() if not re.match(r" +\d* \|", line)]


class Why(ProjectTest):
    options = ONLY_ANDERSEN

    def setUp(self):
        super().setUp()
        self.write_project(PROGRAM)

    def test_a_trace_runs_from_the_object_to_the_fault(self):
        (finding,) = self.report()["findings"]
        trace = [(step["file"], step["line"], step["note"]) for step in finding["trace"]]
        self.assertEqual(trace, [
            ("main.c", 11, "the pointer may point to the local variable 'buffer'"),
            ("main.c", 12, "the address is assigned to 'first'"),
            ("main.c", 14, "the address is assigned to 'second'"),
            ("main.c", 16, "the address is passed to same()"),
            ("same.c", 4, "same() returns the address"),
            ("main.c", 16, "this call yields the address"),
            ("main.c", 16, "the address is stored here"),
            ("main.c", 17, "the address is copied here"),
            ("main.c", 6, "the address is loaded here"),
        ])

    def test_a_long_trace_is_shown_by_its_ends(self):
        chain = "".join(f"void f{n}(char *p) {{ f{n - 1}(p); }}\n" for n in range(1, 40))
        self.write_project({"a.c": "void f0(char *p) { *p = 0; }\n" + chain +
                            'int main(void) { f39("x"); }'})
        lines = notes(self.run_analyzer().stdout)
        self.assertEqual(lines[11], "... 21 more notes; --format json lists them all")
        self.assertEqual(lines[21], "a.c:2 the address is passed to f0()")

    def test_why_a_pointer_has_its_target(self):
        self.assertEqual(self.run_analyzer("--points-to", "same.c:4", "--why").stdout, """\
text may point to
  main::buffer
    main.c:12:5: note: the address is assigned to 'first'
       12 |     char *first = buffer;
          |     ^
    main.c:14:5: note: the address is assigned to 'second'
       14 |     char *second = first;
          |     ^
    main.c:16:16: note: the address is passed to same()
       16 |     one.text = same(second);
          |                ^
""")

    def test_why_a_call_has_its_target(self):
        chain = ["main.c:9 the initializer of 'model' holds the address",
                 "main.c:15 the address is copied here", "main.c:17 the address is copied here",
                 "main.c:18 the address is loaded here"]
        lines = notes(self.run_analyzer("--callees", "main", "--why").stdout)
        self.assertEqual(lines[lines.index("main.c:18: finish (indirect)") + 1:][:4], chain)
        self.assertEqual(notes(self.run_analyzer("--callers", "finish", "--why").stdout),
                         ["main.c:18: main (indirect)", *chain, "same.c:3: same (direct)"])

    def test_why_a_virtual_call_has_its_target(self):
        self.write_project({"a.cpp": """\
struct Shape { virtual int area() = 0; };
struct Square : Shape { int area() { return 1; } };
int measure(Shape *shape) { return shape->area(); }
int main() {
    Shape *one = new Square;
    return measure(one);
}
"""})
        self.assertEqual(notes(self.run_analyzer("--callees=measure", "--why").stdout), [
            "a.cpp:3: Square::area (virtual)", "a.cpp:5 the memory comes from this call",
            "a.cpp:6 the address is passed to measure()"])

    def test_many_answers_are_chosen_by_name(self):
        names = [f"v{n}" for n in range(30)]
        self.write_project({"a.c": f"int {', '.join(names)};\n"
                                   f"int *all[] = {{&{', &'.join(names)}}};\n"
                                   "int f(int i) { return *all[i]; }"})
        for option, chains, remark in [("--why", 20, "20 of 30 answers"), ("--why=v2", 1, ""),
                                       ("--why=9", 3, ""), ("--why=w", 0, "no answer")]:
            process = self.run_analyzer("--points-to=a.c:3", option)
            self.assertEqual(process.stdout.count("the initializer of 'all'"), chains)
            self.assertIn(remark, process.stderr)
        self.assertIn("is --why=v2 meant?",
                      self.run_analyzer("--points-to=a.c:3", "--why", "v2", status=2).stderr)
        self.assertIn("--why goes with", self.run_analyzer("--why", status=2).stderr)

    def test_every_target_of_every_pointer_has_a_chain(self):
        rules = self.write("unexplained.dl", UNEXPLAINED)
        for sources in [CASES.glob("*.c"), [CASES / "without_main.c"],
                        [CASES / "classes.cpp", "--extra-arg=-std=c++20"],
                        (CHECKOUT / "corpora/demo").glob("*.c")]:
            process = analyze(*sources, "--analysis", rules, "--print", "verdict")
            self.assertEqual((process.stdout, process.returncode), ("some\t\tnil\n", 0))

    def edges(self, *arguments):
        graph = self.run_analyzer(*arguments).stdout
        return re.findall(r'"(.*)" -> "(.*)"(?: \[style=(\w+)\])?;', graph)

    def test_the_call_graph(self):
        self.assertEqual(self.edges("--format=dot"), [
            ("main", "main.c:finish", "dashed"), ("main", "main.c:order", "dotted"),
            ("main", "memcpy", ""), ("main", "qsort", ""), ("main", "same", ""),
            ("main.c:finish", "free", ""), ("same", "same.c:finish", "")])
        self.assertEqual(self.edges("--around=free"), [("main.c:finish", "free", "")])
        self.assertEqual(len(self.edges("--around=free:2", "--format=dot")), 2)
        self.assertEqual(self.run_analyzer("--around=same").stdout, """\
digraph calls {
  rankdir=LR;
  node [shape=box];
  "main" [label="main\\nmain.c"];
  "same" [label="same\\nsame.c", style=filled];
  "same.c:finish" [label="finish\\nsame.c"];
  "main" -> "same";
  "same" -> "same.c:finish";
}
""")
        self.assertIn("no function 'sam'", self.run_analyzer("--around=sam", status=2).stderr)

    def test_odd_bytes_stay_text(self):
        self.write_project({'"&\x1b.c': b"static void f(void) {}\n"
                                        b"void (*p)(void) = f; // \x1b\xe9\n"
                                        b"int main(void) { p(); }"})
        self.assertIn(r'[label="f\n\"&amp;\\x1b.c"]', self.run_analyzer("--format=dot").stdout)
        answer = self.run_analyzer("--callees=main", "--why").stdout
        self.assertIn(r"= f; // \x1b\xe9", answer)
        self.assertNotIn("\x1b", answer)


if __name__ == "__main__":
    unittest.main()
