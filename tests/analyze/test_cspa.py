"""cspa against andersen, its budget, and the relations that only it has."""

import unittest

from project import CHECKOUT, ProjectTest, analyze, rows

CASES = CHECKOUT / "tests/analyze/cases"
COMPARISON = """\
#include "flowlog/cspa.dl"
.decl difference(kind: symbol)
difference("larger") :- cspa_points_to(value, target), !may_point_to(value, target).
difference("larger") :- cspa_holds(cell, target), !holds(cell, target).
difference("smaller") :- may_point_to(value, target), !cspa_points_to(value, target).
difference("lost") :-
    function_name(show, "show"), direct_call(site, show), argument(site, 0, value),
    may_point_to(value, _), !cspa_points_to(value, _).
"""
PROGRAM = """\
#include <stdlib.h>
int a, b;
struct box { int size; int *held; };
int *same(int *given) { return given; }
int *pair(int *left, int *right) { return *left ? left : right; }
int main(void) {
    int *p = &a, *q = &b;
    int *r = same(p), *s = same(q);
    struct box box = {0, r}, *handle = &box;
    int *t = handle->held;
    pair(r, s);
    pair(s, r);
    free(t);
}
"""


class Cspa(ProjectTest):
    def test_no_answer_is_larger_and_no_shown_pointer_is_lost(self):
        rules = self.write("comparison.dl", COMPARISON)
        differences = set()
        for sources in [CASES.glob("*.c"), [CASES / "without_main.c"],
                        [*CASES.glob("*.cpp"), "--extra-arg=-std=c++20"],
                        [*CASES.glob("contexts/*.c"), *CASES.glob("contexts/*.cpp")],
                        (CHECKOUT / "corpora/demo").glob("*.c")]:
            process = analyze(*sources, "--no-cache", "--analysis", rules, "--print", "difference")
            self.assertEqual(process.returncode, 0, process.stderr)
            differences.update(rows(process.stdout))
        self.assertEqual(differences, {("smaller",)})

    def test_it_answers_in_place_of_andersen(self):
        self.write_project({"a.c": PROGRAM})
        for name in "points_to", "argument_points_to":
            coarse = self.relation(name, "--analysis=andersen")
            fine = self.relation(name, "--analysis=cspa")
            self.assertLess(set(fine), set(coarse))
            self.assertEqual(self.relation(name, "--analysis=all"), fine)
            self.assertEqual(self.relation(name, "--analysis=cspa,andersen"), fine)
        self.assertEqual(self.run_analyzer("--analysis=cspa", "--points-to=a.c:13").stdout,
                         "t may point to\n  a\n")
        self.assertIn("same() returns the address",
                      self.run_analyzer("--analysis=cspa", "--points-to=a.c:13", "--why").stdout)
        (finding,) = self.report("--analysis=all")["findings"]
        self.assertEqual((finding["rule"], finding["line"]), ("free-non-heap", 13))

    def related(self, name, function, variable):
        return {other for own, first, scope, other in self.relation(name, "--analysis=cspa")
                if (own, first, scope) == (function, variable, function)}

    def test_value_flow_and_aliases(self):
        self.write_project({"a.c": PROGRAM})
        self.assertEqual(self.related("value_flow", "main", "p"), {"p", "r", "box.held", "t"})
        self.assertEqual(self.related("value_flow", "main", "t"), {"t"})
        self.assertEqual(self.related("value_alias", "main", "s"), {"q", "s"})
        self.assertEqual(self.related("value_alias", "pair", "left"), {"left"})
        self.assertEqual(self.related("memory_alias", "main", "*t"),
                         {"*p", "*r", "*box.held", "*t"})
        self.assertIn(("main", "*s", "", "b"), self.relation("memory_alias", "--analysis=cspa"))

    def test_beyond_the_budget_calls_are_merged_and_nothing_is_lost(self):
        levels = "".join(f"int *f{n}(int *p) {{ return f{n - 1}(f{n - 1}(p)); }}\n"
                         for n in range(1, 40))
        self.write_project({"a.c": "int a, b; int *f0(int *p) { return p; }\n" + levels + """
            int main(void) { int *near = f6(&a), *other = f6(&b), *far = f39(&a); f39(&b); }"""})
        self.assertEqual([row[1:] for row in self.relation("points_to", "--analysis=cspa")
                          if row[0] == "main"],
                         [("far", "a"), ("far", "b"), ("near", "a"), ("other", "b")])


if __name__ == "__main__":
    unittest.main()
