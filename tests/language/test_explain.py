"""flowlog --explain: its layout, and that its trees are proofs."""

import os
import re
import unittest
from random import Random

from command import CommandCase
from random_programs import INPUTS, random_programs

REACH = """\
.decl edge(from: symbol, to: symbol) .input edge
.decl closed(node: symbol)
.decl path(from: symbol, to: symbol) .output path
path(a, b) :- edge(a, b).
path(a, c) :- path(a, b), edge(b, c), !closed(b), a != c.
closed("x").
"""


class ExplainTest(CommandCase):
    maxDiff = None

    def flowlog(self, program, *options, status=0):
        self.write("p.dl", program)
        result = self.run_flowlog("p.dl", *options, status=status)
        return result.stderr if status else result.stdout

    def explain(self, program, row, *options, status=0):
        return self.flowlog(program, "--explain", row, *options, status=status)

    def write_edges(self, *edges):
        (self.folder / "edge.facts").write_text("".join(f"{a}\t{b}\n" for a, b in edges))

    def test_the_lowest_tree_is_shown_and_nothing_is_written(self):
        self.write_edges("ab", "bc", "cd", "de", "ea", "ax", "xe", "bd")
        expected = """\
path("a", "e")  // by p.dl:5
  path("a", "d")  // by p.dl:5
    path("a", "b")  // by p.dl:4
      edge("a", "b")  // a fact
    edge("b", "d")  // a fact
    !closed("b")
    "a" != "d"
  edge("d", "e")  // a fact
  !closed("d")
  "a" != "e"
"""
        for spelling in ['path("a", "e")', "path(a,e)", ' path ( a , "e" ). ']:
            self.assertEqual(self.explain(REACH, spelling), expected)
        self.assertFalse((self.folder / "path.csv").exists())

    def test_odd_symbols_and_wildcards(self):
        self.write_edges(('q"(, \\', "\x1b[2J"))
        self.assertEqual(self.explain(REACH, r'edge("q\"(, \\", _)'),
                         'edge("q\\"(, \\\\", "\\x1b[2J")  // a fact\n')

    def test_mistakes_are_named(self):
        self.write_edges("ab")
        for row, message in [("path(b, a)", "'path' has no such tuple"),
                             ("way(a, b)", "no relation 'way'"),
                             ("path(a)", "'path' has 2 columns, not 1"),
                             ("path(a, b", "a tuple is written as"),
                             ("path", "a tuple is written as")]:
            self.assertIn(message, self.explain(REACH, row, status=1))
        self.assertIn("in the column 'x' of 'n': expected a number",
                      self.explain(".decl n(x: number)", "n(one)", status=1))

    def test_a_deep_derivation_is_cut_into_trees(self):
        program = ".decl n(x: number) n(0). n(x + 1) :- n(x), x < 2000."
        tree = self.explain(program, "n(2000)")
        self.assertEqual(tree.count("// by"), 2000)
        self.assertEqual(tree.count("n(0)  // a fact"), 1)
        self.assertLess(max(map(len, tree.splitlines())), 80)

    def test_a_dense_relation(self):
        program = """.decl near(x: number, y: number)
                     near(x, y) :- x = range(0, 60), y = range(x + 1, x + 9).
                     near(x, z) :- near(x, y), near(y, z)."""
        tree = self.explain(program, "near(1, 33)")
        self.assertEqual(re.findall(r"(?m)^    near(\(.*\))", tree),
                         ["(1, 9)", "(9, 17)", "(17, 25)", "(25, 33)"])
        self.assertTrue(self.explain(program, "near(_, 30)").startswith("near(22, 30)"))
        self.explain(program, "near(30, 30)", status=1)

    def test_a_shared_premise_is_explained_once(self):
        program = """.decl a(x: number) .decl b(x: number) a(0). b(0).
                     a(x + 1), b(x + 1) :- a(x), b(x), x < 50."""
        self.assertEqual(self.explain(program, "a(50)").count("// by"), 99)

    def test_aggregates_records_and_relations_without_columns(self):
        program = """.type Shape = Dot {} | Box {side: number}
                     .decl shape(s: Shape) shape($Box(x)) :- x = range(1, 4).
                     .decl many() many() :- shape($Box(2)), count : { shape(_) } > 2."""
        tree = self.explain(program, "many()")
        self.assertIn("  shape($Box(2))  // by p.dl:2\n    2 = range(1, 4)\n", tree)
        self.assertRegex(tree, r"  3 = count : \{ shape\(.*\) \}\n  3 > 2\n")

    def test_equivalences_and_choices(self):
        self.write_edges("ab", "cb")
        tree = self.explain(".decl edge(a: symbol, b: symbol) eqrel .input edge", "edge(c, a)")
        self.assertEqual(re.findall(r"\((.*)\)  // a fact", tree).count('"c", "b"'), 1, tree)
        program = """.decl edge(a: symbol, b: symbol) .input edge
                     .decl parent(node: symbol, of: symbol) choice-domain node
                     parent(b, a) :- edge(a, b)."""
        self.assertIn('  edge("a", "b")  // a fact', self.explain(program, "parent(b, _)"))

    def test_a_negation_that_only_saves_work_is_no_premise(self):
        self.write_edges("ab", "bc")
        program = """.decl edge(a: symbol, b: symbol) .input edge
                     .decl reached(node: symbol) lazy .decl done()
                     reached("a"). done() :- reached("c").
                     reached(b) :- reached(a), edge(a, b), !done()."""
        tree = self.explain(program, "reached(c)")
        self.assertIn('  edge("a", "b")  // a fact', tree)
        self.assertNotIn("done", tree)

    def test_a_premise_that_was_later_replaced_is_still_found(self):
        for rules in ["best(1, min(9)) :- go(). best(1, min(3)) :- best(1, 9).",
                      "best(1, 9) :- go(). best(1, 3) :- best(1, 9). "
                      "best(k, a) <= best(k, b) :- b < a."]:
            program = f".decl go() go(). .decl best(k: number, v: number) {rules}"
            self.assertIn("\n  best(1, 9)  // by", self.explain(program, "best(1, _)"))
            self.explain(program, "best(1, 9)", status=1)

    def check_proof(self, tree, rows):
        """Each premise is true, only inputs are facts, and nothing rests on itself."""
        premises, stack = {}, []
        for line in filter(None, tree.splitlines()):
            text, _, remark = line.strip().partition("  // ")
            del stack[(len(line) - len(line.lstrip())) // 2:]
            if remark:
                self.assertTrue(text in rows or text.startswith("@"), text)
                if stack:
                    premises[stack[-1]].append(text)
                if remark == "a fact":
                    self.assertLess(int(re.match(r"s\d+r(\d+)", text)[1]), INPUTS, text)
                if not remark.startswith("explained"):
                    premises[text] = []
                stack.append(text)
            elif text.startswith("!s"):
                pattern = re.escape(text[1:]).replace("_", r"\d+")
                self.assertEqual([row for row in rows if re.fullmatch(pattern, row)], [])
        proven = set()
        while ready := {row for row in premises if proven.issuperset(premises[row])} - proven:
            proven |= ready
        self.assertEqual(proven, set(premises), tree)

    def test_rows_of_random_programs_have_proofs(self):
        checked = 0
        for seed in range(int(os.environ.get("PROGRAMS", 10))):
            program = random_programs([seed]).datalog
            self.flowlog(program, "-w")
            rows = {name: [f"{name}({row})".replace("\t", ", ")
                           for row in (self.folder / f"{name}.csv").read_text().splitlines()]
                    for name in re.findall(r"\.output (\w+)", program)}
            derived = sum(list(rows.values())[INPUTS:], [])
            for row in Random(seed).sample(derived, min(len(derived), 3)):
                tree = self.explain(program, row, "-j1")
                self.check_proof(tree, set(sum(rows.values(), [])))
                self.assertEqual(self.explain(program, row, "-j3", "--disable=plan"), tree)
                checked += 1
        self.assertGreater(checked, 20)


if __name__ == "__main__":
    unittest.main()
