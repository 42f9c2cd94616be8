"""C's rules for which definition a name stands for."""

import unittest

from project import ONLY_ANDERSEN, ProjectTest


class Linking(ProjectTest):
    options = ONLY_ANDERSEN

    def targets(self, variable):
        return {row[2] for row in self.relation("points_to") if row[1] == variable}

    def indirect_edges(self):
        return {(row[0], row[3]) for row in self.relation("call_edge") if row[4] == "indirect"}

    def test_extern_joins_units_and_static_keeps_them_apart(self):
        unit = "static int own; static int *p = &own; static int *get(void) { return p; }\n"
        self.write_project({
            "a/x.c": unit + "int *from_a(void) { return get(); }",
            "b/x.c": unit + "int *from_b(void) { return get(); }",
            "main.c": "int *from_a(void), *from_b(void);"
                      "int main(void) { int *one = from_a(), *two = from_b(); }",
        })
        self.assertEqual(self.targets("one"), {"a/x.c:own"})
        self.assertEqual(self.targets("two"), {"b/x.c:own"})

    def test_a_static_variable_in_a_header_is_one_for_each_unit(self):
        self.write_project({
            "slot.h": "static int *slot; static inline int *swap(int *p) {"
                      " int *old = slot; slot = p; return old; }",
            "a.c": '#include "slot.h"\nint x; void f(void) { int *one = swap(&x); }',
            "b.c": '#include "slot.h"\nint y; int main(void) { int *two = swap(&y); }',
        })
        self.assertEqual(self.targets("one"), {"x"})
        self.assertEqual(self.targets("two"), {"y"})

    def test_an_inline_function_is_linked_once(self):
        self.write_project({
            "same.h": "static inline int s(void) { return 1; } inline int e(void) { return 2; }"
                      "static inline int unused(void) { return 3; }",
            "a.c": '#include "same.h"\nextern int e(void); int f(void) { return s() + e(); }',
            "b.c": '#include "same.h"\nint main(void) { return s() + e(); }',
        })
        report = self.report()
        self.assertEqual((report["functions"], report["unmodelled_functions"]), (4, []))

    def test_tentative_definitions_are_one_variable(self):
        self.write_project({
            "a.c": "int x, *shared; extern int *shared; void set(void) { shared = &x; }",
            "b.c": "int *shared; int main(void) { int *seen = shared; }",
        }, flags=["-fcommon"])
        self.assertEqual(self.targets("seen"), {"x"})
        self.write("b.c", "int y, *shared = &y; int main(void) { int *seen = shared; }")
        self.assertEqual(self.targets("seen"), {"x", "y"})

    def test_a_strong_definition_replaces_a_weak_or_inline_one(self):
        for kind in "__attribute__((weak))", "extern inline __attribute__((gnu_inline))":
            self.write_project({
                "a.c": f"int x; {kind} int *get(void) {{ return &x; }}"
                       "int main(void) { int *got = get(); }",
                "b.c": "int y; int *get(void) { return &y; }",
            })
            self.assertEqual(self.targets("got"), {"y"})
            self.write_database([("a.c", [])])
            self.assertEqual(self.targets("got"), {"x"})

    def test_aliases_and_assembler_names(self):
        self.write_project({
            "a.c": "int x, y; static int *real(void) { return &x; }"
                   'int *other(void) __attribute__((alias("real")));'
                   "int *actual(void) { return &y; }",
            "b.c": 'int *other(void); int *renamed(void) __asm__("actual");'
                   "int main(void) { int *one = other(), *two = renamed(); }",
        })
        self.assertEqual((self.targets("one"), self.targets("two")), ({"x"}, {"y"}))

    def test_a_function_that_units_declare_differently(self):
        self.write_project({
            "a.c": "struct s; void real(struct s *p) {}",
            "b.c": "void real(char *); int main(void) { void (*f)(char *) = real; f(0); }",
        })
        self.assertEqual(self.indirect_edges(), {("b.c", "real")})

    def test_several_programs_keep_their_own_definitions(self):
        program = ("void {0}(void) {{}} void (*hook)(void) = {0}; void run(void);"
                   "int main(void) {{ hook(); run(); }}")
        self.write_project({
            "a.c": program.format("first"),
            "b.c": program.format("second"),
            "shared.c": "extern void (*hook)(void); void run(void) { hook(); }",
        })
        self.assertEqual(self.indirect_edges(), {
            ("a.c", "first"), ("b.c", "second"), ("shared.c", "first"), ("shared.c", "second")})

    def test_variants_of_a_file_are_both_analysed_and_reported_once(self):
        self.write("a.c", "#include <stdlib.h>\nvoid one(void), two(void);\n"
                          "int main(void) { void (*f)(void) = PICK; f();\nfree(&f); }")
        self.write_database([("a.c", ["-DPICK=one"]), ("a.c", ["-DPICK=two"])])
        self.assertEqual(self.indirect_edges(), {("a.c", "one"), ("a.c", "two")})
        self.assertEqual([finding["line"] for finding in self.report()["findings"]], [4])

    def test_a_named_allocator_gives_each_call_an_object(self):
        self.write_project({"a.c": "char pool[99]; void *take(int n) { return pool + n; }\n"
                                   "int main(void) { void *p = take(1); }"})
        self.assertEqual(self.targets("p"), {"pool"})
        self.assertIn(("main", "p", "take@a.c:2:28"),
                      self.relation("points_to", "--allocator", "take"))


if __name__ == "__main__":
    unittest.main()
