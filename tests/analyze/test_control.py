"""The relations of control.dl, as a custom analysis sees them."""

import unittest

from project import ProjectTest

PROGRAM = {
    "stop.c": """\
#include <stdlib.h>
void log_it(int);
void die(void) { log_it(0); exit(1); }
void die_twice(int c) { if (c) die(); else abort(); }
void spin(void) { for (;;) log_it(0); }
void sometimes(int c) { if (c) die(); }
void countdown(int n) { if (n) countdown(n - 1); }
int always_one(void) { return 1; }
""",
    "use.cpp": """\
extern "C" { void die(), sometimes(int), log_it(int); int always_one(); }
struct Part { ~Part() { log_it(0); } };
struct Whole { Part part; };
static int off = 0, changes = 0;
void fail() { throw 1; }
void caught() { try { fail(); log_it(1); } catch (...) { log_it(2); } }
void members() { { Whole whole; } log_it(3); }
void constants() { if (off) log_it(4); if (!always_one()) log_it(5); if (changes++) log_it(6); }
void arguments() { sometimes(0); log_it(7); sometimes(1); log_it(8); }
void after() { die(); log_it(9); }
""",
}

RULES = """\
#include "flowlog/control.dl"
.decl stops(name: symbol)
stops(name) :- never_returns(function), defined(function), function_name(function, name).
.decl logged(mark: number)
logged(mark) :-
    direct_call(site, "log_it"), live_site(site), argument(site, 0, value), constant(value, mark).
"""


class Control(ProjectTest):
    def column(self, relation):
        self.write_project(PROGRAM)
        self.write("rules.dl", RULES)
        return {row[0] for row in self.relation(relation, "--analysis", "rules.dl")}

    def test_functions_that_never_return(self):
        self.assertEqual(self.column("stops"),
                         {"die", "die_twice", "spin", "fail", "after"})

    def test_live_sites(self):
        self.assertEqual(self.column("logged"), set("02367"))


if __name__ == "__main__":
    unittest.main()
