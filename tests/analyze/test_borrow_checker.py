"""The core rules of polonius, on facts in the form that rustc writes."""

import re
import subprocess
import unittest

from project import BIN, CHECKOUT, ProjectTest, rows

RULES = CHECKOUT / "analyses/polonius/rustc.dl"
INPUTS = re.findall(r"^READ\((\w+)\)", RULES.read_text(), re.MULTILINE)

STRAIGHT = "p0 p1, p1 p2, p2 p3"
DIAMOND = "p0 left, p0 right, left join, right join"

# r = &x at p0, where r has the origin 'r.
BORROW = {"loan_issued_at": "'new L p0", "subset_base": "'new 'r p0", "var_defined_at": "r p0",
          "use_of_var_derefs_origin": "r 'r"}


class BorrowChecker(ProjectTest):
    def check(self, **facts):
        """Rows are separated by commas. Returns the relations that have errors."""
        self.assertLessEqual(facts.keys(), set(INPUTS))
        for name in INPUTS:
            table = [row.split() for row in facts.get(name, "").split(",") if row]
            self.write(f"{name}.facts",
                       "".join("\t".join(f'"{cell}"' for cell in row) + "\n" for row in table))
        subprocess.run([BIN / "flowlog", RULES, "-F", self.root, "-D", self.root], check=True)
        found = {path.stem: [" ".join(row) for row in rows(path.read_text().replace('"', ""))]
                 for path in self.root.glob("*.csv")}
        return {name: ", ".join(table) for name, table in found.items() if table}

    def test_a_loan_matters_only_while_it_is_live(self):
        facts = BORROW | {"cfg_edge": STRAIGHT, "loan_invalidated_at": "p1 L, p3 L"}
        self.assertEqual(self.check(**facts, var_used_at="r p2"), {"errors": "L p1"})
        self.assertEqual(self.check(**facts), {})

    def test_a_killed_loan_is_gone(self):
        facts = BORROW | {"cfg_edge": STRAIGHT, "loan_invalidated_at": "p2 L",
                          "var_used_at": "r p3"}
        self.assertEqual(self.check(**facts), {"errors": "L p2"})
        self.assertEqual(self.check(**facts, loan_killed_at="L p1"), {})

    def test_a_subset_holds_only_on_its_own_branch(self):
        found = self.check(cfg_edge=DIAMOND, loan_issued_at="'r L p0", subset_base="'r 'v left",
                           use_of_var_derefs_origin="r 'r, v 'v", var_used_at="r left, v join",
                           loan_invalidated_at="right L, join L")
        self.assertEqual(found, {"errors": "L join"})

    def test_a_subset_carries_later_loans(self):
        found = self.check(cfg_edge=STRAIGHT, subset_base="'a 'b p0, 'b 'c p0",
                           loan_issued_at="'a L p1", use_of_var_derefs_origin="a 'a, c 'c",
                           var_used_at="a p1, c p3", loan_invalidated_at="p2 L")
        self.assertEqual(found, {"errors": "L p2"})

    def test_a_drop_needs_its_loans_unless_the_variable_was_moved(self):
        facts = {"cfg_edge": STRAIGHT, "loan_issued_at": "'r L p0", "var_dropped_at": "r p3",
                 "drop_of_var_derefs_origin": "r 'r", "path_is_var": "whole r",
                 "path_assigned_at_base": "whole p0", "loan_invalidated_at": "p2 L"}
        self.assertEqual(self.check(**facts), {"errors": "L p2"})
        self.assertEqual(self.check(**facts, path_moved_at_base="whole p1"), {})

    def test_the_callers_origins_are_always_live(self):
        found = self.check(cfg_edge=STRAIGHT, **BORROW, universal_region="'r",
                           loan_invalidated_at="p3 L")
        self.assertEqual(found, {"errors": "L p3"})

    def test_a_part_that_was_moved_on_one_branch(self):
        facts = {"cfg_edge": DIAMOND, "child_path": "part whole",
                 "path_moved_at_base": "part p0", "path_accessed_at_base": "whole join"}
        self.assertEqual(self.check(**facts, path_assigned_at_base="whole left"),
                         {"move_errors": "part join"})
        self.assertEqual(self.check(**facts, path_assigned_at_base="whole left, part right"), {})

    def test_flows_between_the_callers_origins_must_be_declared(self):
        facts = {"cfg_edge": "p0 p1", "universal_region": "'a, 'b, 'c",
                 "placeholder": "'a A, 'b B, 'c C", "subset_base": "'a 'local p1, 'local 'c p1"}
        self.assertEqual(self.check(**facts), {"subset_errors": "'a 'c p1"})
        self.assertEqual(self.check(**facts, known_placeholder_subset="'a 'b, 'b 'c"), {})


if __name__ == "__main__":
    unittest.main()
