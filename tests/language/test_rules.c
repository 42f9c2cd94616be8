#include "language/fixture.h"

#define EDGES                                                                                      \
    ".decl edge(from: number, to: number) edge(1, 2). edge(2, 3). edge(3, 3). edge(5, 6).\n"
#define OUT ".decl out(x: number)\n"
#define OUT2 ".decl out(x: number, y: number)\n"

TEST(recursion_and_negation) {
    assert_rows(EDGES OUT2 "out(x, y) :- edge(x, y). out(x, z) :- out(x, y), out(y, z).",
                "1 2; 1 3; 2 3; 3 3; 5 6");
    assert_rows(EDGES OUT "out(x) :- edge(x, _), !edge(_, x).", "1; 5");
    assert_rows(EDGES OUT
                ".decl loops() loops() :- edge(x, x). out(1) :- loops(). out(2) :- !loops().",
                "1");
}

TEST(formulas_multiply_out) {
    assert_rows(EDGES OUT "out(x) :- (edge(x, 2) ; edge(5, x)), (x < 2 ; x > 2).", "1; 6");
    assert_rows(EDGES OUT "out(x) :- edge(x, y), !(x = y ; edge(y, _), x > 1).", "1; 5");
    assert_rows(EDGES OUT "out(x), out(-y) :- edge(x, y), (x + 1) * 2 > 8.", "-6; 5");
    assert_rows(OUT "out(1) :- true. out(2) :- false. out(3) :- !false.", "1; 3");
}

TEST(equations_bind_in_any_order) {
    assert_rows(EDGES OUT "out(z) :- z = y * 2, w + 1 = y, w = x, edge(x, 6).", "12");
    assert_rows(EDGES OUT "out(x) :- edge(x + 1, _), edge(x, _).", "1; 2");
    assert_rows(EDGES OUT "out(x) :- edge(x, y), x = y.", "3");
    assert_rows(OUT "out(x) :- x = 1, x = 2. out(x) :- x = 3, y = x, y = 3.", "3");
}

TEST(words_of_the_language_can_be_names) {
    assert_rows(".decl range(min: number, max: number) range(1, 2).\n"
                ".decl contains(input: number) contains(1).\n" OUT
                "out(count) :- range(sum, count), contains(sum).",
                "2");
}

#define LIST ".type List = [head: number, tail: List]\n"

TEST(records_are_built_and_matched) {
    assert_rows(LIST ".decl out(list: List) out(nil).\n"
                     "out([1, nil]). out([head + 1, [head, tail]]) :- out([head, tail]), head < 2.",
                "nil; [1, nil]; [2, [1, nil]]");
    assert_rows(LIST OUT
                ".decl list(l: List) list(nil). list([1, [7, nil]]). list([2, nil]).\n"
                "out(second) :- list([_, [second, _]]).\n"
                "out(x) :- x = range(0, 4), list([x, nil]).\n"
                "out(9) :- !list([3, nil]). out(10 * x) :- x = range(1, 4), !list([x, _]).",
                "2; 7; 9; 30");
    assert_rows(OUT2 "out(x, y) :- [x, 2] = [1, y]. out(x, y) :- p = [3, [4]], p = [x, [y]].",
                "1 2; 3 4");
}

TEST(long_lists_need_no_deep_stack) {
    const char *rows = outcome_of(LIST ".decl list(n: number, l: List) list(0, nil).\n"
                                       "list(n + 1, [0, l]) :- list(n, l), n < 30000.\n"
                                       ".decl out(l: List) out(l) :- list(n, l), n >= 29999.");
    assert_contains(rows, format("nil%s; [0, [0", repeat("]", 29999)));
}

TEST(algebraic_data_types) {
#define TREE                                                                                       \
    ".type Tree = Leaf {} | Fork {left: Tree, label: symbol, right: Tree} | Tag {n: number}\n"     \
    ".decl tree(t: Tree) tree($Fork($Leaf(), \"a\", $Tag(0))). tree($Leaf). tree($Tag(4)).\n"
    assert_rows(TREE ".decl out(t: Tree) out(t) :- tree(t).",
                "$Leaf; $Fork($Leaf, a, $Tag(0)); $Tag(4)");
    assert_rows(TREE OUT "out(n) :- tree(t), (t = $Tag(n) ; t = $Fork(_, _, $Tag(n))).", "0; 4");
}

#define SALES                                                                                      \
    ".decl sale(shop: number, day: number, amount: number)\n"                                      \
    "sale(1, 1, 10). sale(1, 2, 10). sale(1, 3, 4). sale(2, 1, 7).\n"                              \
    ".decl shop(id: number) shop(1). shop(2). shop(3).\n"

TEST(body_aggregates) {
    assert_rows(SALES OUT2 "out(s, count : sale(s, _, _)) :- shop(s).", "1 3; 2 1; 3 0");
    assert_rows(SALES OUT2 "out(s, n) :- shop(s), n = sum a * 2 : { sale(s, _, a) }.",
                "1 48; 2 14; 3 0");
    assert_rows(SALES OUT2 "out(s, n) :- shop(s), n = min a : sale(s, _, a).", "1 4; 2 7");
    assert_rows(SALES OUT2 "out(s, n) :- shop(s), n = count : { shop(t), t < s }.",
                "1 0; 2 1; 3 2");
    assert_rows(SALES ".decl out(x: float) out(mean a : sale(_, _, a)).", "7.75");
    assert_rows(SALES OUT "out(max n : { shop(s), n = count : sale(s, _, _) }).", "3");
    assert_rows(SALES OUT "out(0). out(x + 1) :- out(x), 0 < count : { shop(s), s > x }.",
                "0; 1; 2; 3");
    assert_rows(SALES OUT "out(count : { shop(_), false }).", "0");
}

TEST(wildcards_count_only_in_a_lone_atom) {
    assert_rows(SALES OUT "out(sum a : sale(1, _, a)).", "24");
    assert_rows(SALES OUT "out(sum a : { shop(s), sale(s, _, a) }).", "21");
    assert_rows(SALES OUT "out(sum a : { shop(s), sale(s, day, a) }).", "31");
}

TEST(aggregates_have_scopes) {
    assert_rows(SALES OUT2 "out(day, best) :- best = max a : sale(1, day, a).", "1 10; 2 10");
    assert_rows(SALES OUT2 "out(x, y) :- x = min a : sale(_, _, a), y = max a : shop(a).", "4 3");
    assert_rows(SALES OUT "out(a) :- a = max a : shop(a).", "3");
    assert_rows(SALES OUT2 "out(k, sum k * 0 + a : { sale(2, _, a) }) :- shop(k), k > 2.", "3 7");
    assert_message(SALES OUT "out(n) :- shop(s), n = sum s : sale(s, _, _).",
                   "hides the one outside");
    assert_message(SALES OUT2 "out(s, n) :- n = count : sale(s, _, _).",
                   "variable 's' is not bound");
}

TEST(head_aggregates) {
    assert_rows(SALES OUT2 "out(s, MAX(a)) :- sale(s, _, a).", "1 10; 2 7");
    assert_rows(SALES OUT2 "out(s, count(d)) :- sale(s, d, _). out(s, count(9)) :- shop(s).",
                "1 4; 2 2; 3 1");
    assert_rows(SALES OUT2 "out(s, Sum(a)) :- sale(s, _, a).", "1 14; 2 7");
    assert_rows(OUT ".decl name(x: symbol) name(\"a\"). name(\"b\"). out(count(x)) :- name(x).",
                "2");
    assert_rows(EDGES OUT2 "out(x, min(x)) :- edge(x, _). out(y, min(l)) :- out(x, l), edge(x, y).",
                "1 1; 2 1; 3 1; 5 5; 6 5");
    assert_message(SALES OUT2 "out(s, min(a)) :- sale(s, _, a). out(s, max(a)) :- sale(s, _, a).",
                   "'out' already has min() in column 2");
    assert_message(OUT2 "out(x, count(y)) :- out(x, y).", "depends on itself through an aggregate");
}

TEST(eqrel) {
    assert_rows(".decl out(x: number, y: number) eqrel out(1, 2). out(3, 2). out(7, 7).",
                "1 1; 1 2; 1 3; 2 1; 2 2; 2 3; 3 1; 3 2; 3 3; 7 7");
    scratch_file("same.facts", "1\t2\n");
    assert_rows(EDGES OUT ".decl same(x: number, y: number) eqrel .input same\n"
                          "same(a, b) :- same(x, y), edge(x, a), edge(y, b). out(x) :- same(x, 1).",
                "1; 2; 3");
    assert_message(".decl out(x: number, y: symbol) eqrel", "two columns of the same type");
}

TEST(lazy) {
    // The eager relation gets to its end before the lazy one takes a second step.
    assert_rows(".decl out(x: number) lazy .decl eager(x: number)\n"
                "out(0). out(x + 1) :- out(x), x < 9, !eager(5).\n"
                "eager(0) :- out(1). eager(x + 1) :- eager(x), x < 5.",
                "0; 1; 2");
    // A closure takes the ring over, and must not take its nodes for equal when the chord comes.
    assert_rows(".decl has(node: number, item: number) lazy .decl out(node: number)\n"
                ".decl edge, stop(x: number, y: number)\n"
                "edge(x, (x + 1) % 60), has(x, x) :- x = range(0, 60).\n"
                "stop(5, 0) :- has(0, 0). edge(2, 30) :- has(0, 20).\n"
                "has(y, item) :- edge(x, y), has(x, item), !stop(y, item).\n"
                "out(x) :- has(x, 0), x = 30.",
                "30");
    assert_rows(".decl lazy(x: number) .decl out(x: number) lazy(1). out(x) :- lazy(x).", "1");
    assert_message(".decl out(x: number) lazy .decl a(x: number) a(1) :- !out(1). out(x) :- a(x).",
                   "depends on itself through negation");
    assert_message(".decl out(x: number) lazy out(n) :- n = count : { out(x), !out(x + 1) }.",
                   "depends on itself through an aggregate");
    assert_message(".decl out(x: number, y: number) lazy eqrel", "only one of eqrel, lazy,");
}

TEST(choice_domain) {
    assert_rows(".decl out(x: number, y: number) choice-domain x, y\n"
                "out(x, y) :- x = range(0, 3), y = range(0, 2).",
                "0 0; 1 1");
    assert_rows(".decl name(x: symbol) name(\"zed\"). name(\"abe\").\n"
                ".decl out(key: number, x: symbol) choice-domain (key) out(0, x) :- name(x).",
                "0 zed");
}

TEST(subsumption) {
    assert_rows(EDGES OUT2 "out(1, 0). out(3, 9). out(y, d + 1) :- out(x, d), edge(x, y).\n"
                           "out(x, far) <= out(x, near) :- near <= far.",
                "1 0; 2 1; 3 2");
    assert_message(EDGES OUT2 "out(x, y) <= edge(x, y) :- true.", "a row of the same relation");
}

TEST(inline_relations_may_lean_on_their_users) {
#define SMALL ".decl small(x: number) inline small(x) :- x < 3. small(5).\n"
    assert_rows(EDGES OUT SMALL "out(x) :- edge(x, _), small(x).", "1; 2; 5");
    assert_rows(EDGES OUT SMALL "out(y) :- edge(_, y), !small(y - 1).", "");
    assert_rows(EDGES OUT SMALL "out(y) :- edge(_, y), !small(y).", "3; 6");
    assert_rows(OUT ".decl next(x: number, y: number) inline next(x, x + 1).\n"
                    "out(z) :- next(1, y), next(y, z).",
                "3");
    assert_message(OUT SMALL "out(x) :- small(x).", "is not bound");
    assert_message(OUT ".decl loop(x: number) inline loop(x) :- loop(x).", "cannot be inline");
}

TEST(hints_are_accepted) {
    assert_rows(".pragma \"magic-transform\" \"*\"\n" EDGES
                "/// Documented.\n@[note = \"x\"] .decl out(x: number) brie magic\n"
                "out(1). out(y) :- out(x), edge(x, y). .plan 0: (2, 1)",
                "1; 2; 3");
    assert_message(EDGES OUT "out(y) :- out(x), edge(x, y). .plan 0: (1, 1)", "each atom once");
}

int run_test_groups(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(recursion_and_negation),
        cmocka_unit_test(formulas_multiply_out),
        cmocka_unit_test(equations_bind_in_any_order),
        cmocka_unit_test(words_of_the_language_can_be_names),
        cmocka_unit_test(records_are_built_and_matched),
        cmocka_unit_test(long_lists_need_no_deep_stack),
        cmocka_unit_test(algebraic_data_types),
        cmocka_unit_test(body_aggregates),
        cmocka_unit_test(wildcards_count_only_in_a_lone_atom),
        cmocka_unit_test(aggregates_have_scopes),
        cmocka_unit_test(head_aggregates),
        cmocka_unit_test(eqrel),
        cmocka_unit_test(lazy),
        cmocka_unit_test(choice_domain),
        cmocka_unit_test(subsumption),
        cmocka_unit_test(inline_relations_may_lean_on_their_users),
        cmocka_unit_test(hints_are_accepted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
