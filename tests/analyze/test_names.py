"""An edit changes the facts of the edited statement, and leaves the others their names."""

import unittest

from project import FACTS_ONLY, ProjectTest

PLACES = {"location", "mention"}
HEAD = """#include <assert.h>
struct node { struct node *next; char *text; };
struct node *get(const char *); void use(void *); void note(const char *);
void *f(struct node *p, struct node *q, int n) {
"""
STEP = """p = get("key {0}");
if (!p) return 0;
assert(p->text);
use(p->next);
use(q->next);
if (n == {0}) {{ char buffer[8]; use(buffer); use(&(struct node){{p->next, "{0}"}}); }}
while (q->next) q = q->next;
note("a message that is too long to be a name in full, number {0}");
"""
LINES = "".join(STEP.format(step) for step in range(30)).splitlines()
MIDDLE = 8 * 15 + 4


class Names(ProjectTest):
    def facts(self, lines):
        self.write_project({"a.c": HEAD + "\n".join(lines) + "\nreturn p; }"})
        self.run_analyzer(FACTS_ONLY, "--export-facts", "facts")
        return {(path.stem, row) for path in (self.root / "facts").iterdir()
                for row in path.read_text().splitlines() if path.stem not in PLACES}

    def change(self, new_lines, replaced=0):
        """The facts that go and come, positions in blocks aside."""
        before = self.facts(LINES)
        self.assertGreater(len(before), 3000)
        after = self.facts(LINES[:MIDDLE] + new_lines + LINES[MIDDLE + replaced:])
        return [sorted(name for name, _ in rows if name != "site_block")
                for rows in (before - after, after - before)]

    def test_a_comment_changes_nothing_even_where_line_numbers_are_used(self):
        self.assertEqual(self.facts(LINES), self.facts(["// comment", ""] + LINES))

    def test_a_new_statement_adds_only_its_own_facts(self):
        self.assertEqual(self.change(["use(p);"]), [[], [
            "argument", "argument_pointee", "direct_call", "site_function"]])

    def test_a_statement_like_many_others_renames_none_of_them(self):
        for statement in "use(p->next);", "use(q->next);", "use(&(struct node){q, 0});":
            gone, come = self.change([statement])
            self.assertEqual(gone, [])
            self.assertLess(len(come), 25)

    def test_a_new_branch_changes_only_the_edges_around_it(self):
        gone, come = self.change(["if (n > 99) return 0;"])
        self.assertLessEqual(set(gone), {"block_edge", "branch"})
        self.assertLess(len(gone), 5)
        self.assertLess(len(come), 15)

    def test_a_changed_operand_renames_only_its_statement(self):
        gone, come = self.change(["use(p->text);"], replaced=1)
        self.assertLess(len(gone), 12)
        self.assertLess(len(come), 12)

    def test_a_literal_is_named_by_whole_characters(self):
        self.write_project({"a.c": f'char *p = "é\\\\303\\377", *q = "{"é" * 30}";'})
        self.assertEqual([text for _, text in self.relation("literal_text", FACTS_ONLY)],
                         ['"é\\\\303\\377"', f'"{"é" * 15}..."'])

    def test_names_do_not_tell_where_the_checkout_is(self):
        self.assertEqual([fact for fact in self.facts(LINES) if self.root.name in fact[1]
                          or str(self.root)[:8] in fact[1]], [])


if __name__ == "__main__":
    unittest.main()
