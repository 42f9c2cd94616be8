"""Sources that are past a limit of docs/limits.md, and large ones that are within them."""

import unittest

from project import FACTS_ONLY, ProjectTest

MILLION = 1000000


class Limits(ProjectTest):
    def test_input_past_a_limit_is_refused(self):
        self.write_project({"a.c": "int x = " + "(" * 300 + "1" + ")" * 300 + ";",
                            "b.c": '#include "b.c"\n#include "b.c"\n'})
        errors = self.run_analyzer(FACTS_ONLY, status=3).stderr
        self.assertRegex(errors, r"a.c:1:\d+: error: bracket nesting level exceeded maximum of 256")
        self.assertIn("b.c:1:10: error: #include nested too deeply", errors)
        self.run_analyzer(FACTS_ONLY, "--extra-arg=-fbracket-depth=400", "--exclude=b.c")

    def test_long_chains_are_refused_where_they_pass_the_limit(self):
        count = 100001
        chains = {"unary.c": "int y = " + "!" * count + "x;",
                  "sum.c": "int y = " + "x + " * count + "x;",
                  "casts.c": "int y = " + "(long)" * count + "x;",
                  "parentheses.c": "int y = " + "(" * count + "x" + ")" * count + ";",
                  "pointers.c": "int " + "*" * count + "p;",
                  "arrays.c": "int a" + "[1]" * count + ";",
                  "loops.c": "void f() { " + "while (x) " * count + "; }",
                  "calls.cpp": "int y = x" + ".next()" * count + ";",
                  "templates.cpp": "A<" * count + "int" + ">" * count + " a;"}
        self.write_project({name: f"int x;\n{text}" for name, text in chains.items()} | {
            "branches.c": "void f(int x) {\n" + "if (x) { if (x) x++; } else\n" * 20001 + ";}"})
        errors = {unit["file"]: "{line}: {message}".format(**unit["errors"][0])
                  for unit in self.report(FACTS_ONLY, status=3)["failed_units"]}
        self.assertRegex(errors.pop("branches.c"), r"^20002: .*20000 branches")
        self.assertEqual(errors.keys(), chains.keys())
        for error in errors.values():
            self.assertRegex(error, "^2: nested too deeply: the limit is 100000 operators")

    def test_what_only_looks_like_a_chain_is_taken(self):
        signs = "+-" * 100000
        self.write_project({"a.cpp": f"""/* {signs} */ // {signs}
            int big = 1'000; auto text = "\\"{signs}", raw = R"x(\n)"\n{signs})x";
            #define ROW(value)
            int table[] = {{ {"ROW(-1) " * 60000} 0 }};
            """ + "#define MASK (-1 << 3)\n" * 40000})
        self.run_analyzer(FACTS_ONLY)

    def test_nesting_that_uses_up_the_stack_is_refused(self):
        self.write_project({"deep.h": "int y = " + "!" * MILLION + "1;",
                            "a.c": '#include "deep.h"', "b.c": "int main(void) {}"})
        process = self.run_analyzer(FACTS_ONLY, "--extra-arg=-fmax-tokens=0", status=3)
        self.assertIn("a.c: error: the parser met code that is nested too deeply", process.stderr)
        self.assertIn("Analysed 1 of 2 units", process.stdout)

    def test_slow_macros_that_go_from_file_to_file_are_taken(self):
        macros = "".join(f"#define A{n + 1} A{n} A{n}\n" for n in range(17))
        self.write_project({"step.h": "A17\n",
                            "a.c": f"#define A0\n{macros}" + '#include "step.h"\n' * 30})
        self.run_analyzer(FACTS_ONLY)

    def test_macros_that_expand_without_end_are_refused(self):
        macros = "".join(f"#define A{n + 1} A{n} A{n}\n" for n in range(60))
        self.write_project({"a.cpp": f"#define A0 x++;\n{macros}void f(int x) {{ A60 }}",
                            "b.c": "int main(void) {}"})
        process = self.run_analyzer(FACTS_ONLY, status=3)
        self.assertIn("a.cpp: error: the parser gave up on macros", process.stderr)
        self.assertIn("Analysed 1 of 2 units", process.stdout)

    def test_large_generated_code_is_taken(self):
        cases = "".join(f"case {i}: p = &x; break;" for i in range(5000))
        self.write_project({"line.c": f'char *text = "{"a" * 2000000}";\n', "a.c": f"""
            int x, y, *table[] = {{ {"&x," * 100000} &y }};
            int main(int n, char **v) {{
                int *p = 0, *q = &y {"+ n" * 10000};
                switch (n) {{ {cases} }}
                int *r = p;
            }}"""})
        found = self.relation("points_to", "--fail-on=note")
        for row in ("", "table", "y"), ("main", "q", "y"), ("main", "r", "x"):
            self.assertIn(row, found)

    def test_generated_code_with_nulls_and_tests_is_analysed(self):
        terms = range(10000)
        cases = "".join(f"case {n}: p = &x[{n}]; *p = 1; break;" for n in range(5000))
        self.write_project({"a.c": f"""int x[5000];
            int all(int *p, int a) {{ return {"".join(f"a != {n} && " for n in terms)} *p; }}
            int any(int **p) {{ return {"".join(f"p[{n}] || " for n in terms)} 0; }}
            int pick(int n) {{ int *p = x; while (n--) switch (n) {{ {cases} }} return *p; }}
            int entry(int n) {{ int *table[] = {{ {"0, x, " * 5000} }}; return *table[n]; }}
            int main(int n, char **v) {{ return n > 1 ? all(0, n) : any(0); }}"""})
        self.assertIn(("null-dereference", "any"), [
            (finding["rule"], finding["function"])
            for finding in self.report("--memory-limit=1G", "--no-cache")["findings"]])

    def test_null_of_one_case_is_not_followed_through_the_others(self):
        def count_nodes(cases):
            arms = "".join(f"case {n}: {{ struct node *p = make(); p->next = 0; keep = p; break; }}"
                           for n in range(cases))
            self.write_project({"a.c": f"""struct node {{ struct node *next; }} *keep, *make(void);
                int parse(int n, struct node *last) {{
                    while (n--) switch (n) {{ {arms} }}
                    return last->next->next != 0;
                }}""", "nodes.dl": '#include "flowlog/csda.dl"\n.output null_node\n'})
            return len(self.relation("null_node", "--analysis", "nodes.dl"))
        self.assertLess(count_nodes(100), 2.5 * count_nodes(50))


if __name__ == "__main__":
    unittest.main()
