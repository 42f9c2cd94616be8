#include "language/fixture.h"

#define GRAPH                                                                                      \
    ".comp Graph<Node> {\n"                                                                        \
    "  .decl edge(from: Node, to: Node) .decl path(from: Node, to: Node) overridable\n"            \
    "  path(x, y) :- edge(x, y). path(x, z) :- path(x, y), edge(y, z).\n}\n"
#define OUT2 ".decl out(x: number, y: number) out(x, y) :- g.path(x, y).\n"

TEST(instances_are_separate) {
    assert_rows(GRAPH OUT2 ".init g = Graph<number> .init h = Graph<symbol>\n"
                           "g.edge(1, 2). g.edge(2, 3). h.edge(\"a\", \"b\").",
                "1 2; 1 3; 2 3");
}

TEST(inheritance_and_override) {
    assert_rows(GRAPH OUT2 ".comp Undirected<T> : Graph<T> { edge(y, x) :- edge(x, y). }\n"
                           ".init g = Undirected<number> g.edge(1, 2).",
                "1 1; 1 2; 2 1; 2 2");
    assert_rows(GRAPH OUT2
                ".comp Reversed : Graph<number> { .override path path(y, x) :- edge(x, y). }\n"
                ".init g = Reversed g.edge(1, 2). g.edge(2, 3).",
                "2 1; 3 2");
    assert_message(GRAPH ".comp C : Graph<number> { .override edge } .init g = C",
                   "'edge' is not declared overridable");
    assert_message(".comp C { .override edge } .init g = C", "no relation 'edge' is inherited");
}

TEST(names_are_found_from_the_inside_out) {
    assert_rows(".decl out(x: number) .decl v(x: number) v(1).\n"
                ".comp Outer { .decl v(x: number) v(2). .type T = Box {n: number}\n"
                "  .comp Inner { .decl w(t: T) w($Box(x)) :- v(x). } .init inner = Inner }\n"
                ".init outer = Outer out(x) :- outer.inner.w($outer.Box(x)).",
                "2");
}

TEST(a_parameter_can_be_a_component) {
    assert_rows(".comp One { .decl v(x: number) v(1). }\n"
                ".comp Double<Source> { .init source = Source .decl v(x: number) v(2 * x) :- "
                "source.v(x). }\n"
                ".init d = Double<One> .decl out(x: number) out(x) :- d.v(x).",
                "2");
}

TEST(mistakes) {
    assert_message(GRAPH ".init g = Grahp<number>", "no component 'Grahp'; did you mean 'Graph'?");
    assert_message(GRAPH ".init g = Graph", "component 'Graph' takes 1 argument, not 0");
    assert_message(GRAPH ".init g = Graph<number> g.egde(1, 2).", "did you mean 'g.edge'?");
    assert_message(".comp C { .init a = C .init b = C } .init c = C", "does 'C' contain itself?");
    assert_message(".comp C : C {} .init c = C", "does 'C' contain itself?");
}

int run_test_groups(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(instances_are_separate),
        cmocka_unit_test(inheritance_and_override),
        cmocka_unit_test(names_are_found_from_the_inside_out),
        cmocka_unit_test(a_parameter_can_be_a_component),
        cmocka_unit_test(mistakes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
