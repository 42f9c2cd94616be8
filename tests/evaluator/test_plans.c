// The logical plans, as they are printed.
#include "fixture.h"

#include <string.h>

#define GRAPH ".decl edge(x: number, y: number)\n.decl reach(x: number)\n"

#define EVEN_HOPS GRAPH "reach(x) :- edge(x, y), edge(y, z), reach(z).\n"

#define DOOP_DECLARATIONS                                                                          \
    ".decl Reach(a: number)\n.decl LoadArrayIdx(a: number, b: number, c: number)\n"                \
    ".decl VarPointsTo, ArrayIdxPointsTo, VarType, HeapAllocationType, ComponentType,\n"           \
    "    SupertypeOf(a: number, b: number)\n"

static const char *const doop_atoms[] = {"Reach(inm)",
                                         "LoadArrayIdx(base, to, inm)",
                                         "VarPointsTo(bh, base)",
                                         "ArrayIdxPointsTo(bh, heap)",
                                         "VarType(to, tp)",
                                         "HeapAllocationType(bh, bht)",
                                         "ComponentType(bht, bct)",
                                         "SupertypeOf(tp, bct)"};

// Replaces `plan`.
static void print_plan(const char *program, unsigned disabled, Text *plan) {
    Fixture fixture;
    fixture_load(&fixture, program);
    fixture_start(&fixture, 1, disabled);
    text_truncate(plan, 0);
    evaluator_print_plan(fixture.evaluator, plan);
    fixture_free(&fixture);
}

static bool plan_has(const char *program, unsigned disabled, const char *text) {
    Text plan = {0};
    print_plan(program, disabled, &plan);
    bool has_text = strstr(text_string(&plan), text);
    text_free(&plan);
    return has_text;
}

// Every `step`-th atom from `start` on, around the list.
static void write_doop_rule(size_t start, size_t step, Text *program) {
    text_truncate(program, 0);
    text_add(program, DOOP_DECLARATIONS "VarPointsTo(heap, to) :- ");
    for (size_t i = 0; i < COUNT_OF(doop_atoms); i++) {
        text_format(program, "%s%s", i ? ", " : "",
                    doop_atoms[(start + i * step) % COUNT_OF(doop_atoms)]);
    }
    text_add(program, ".\n");
}

TEST(the_even_hop_rule_costs_two) {
    Text plan = {0};
    print_plan(EVEN_HOPS, 0, &plan);
    assert_string_equal(text_string(&plan), "reach(x) :- edge(x, y), edge(y, z), reach(z).\n"
                                            "  cost 2\n"
                                            "  where it pays: semijoin reduction (sip)\n"
                                            "  semijoin on (y) -> (x)\n"
                                            "    edge(x, y)\n"
                                            "    semijoin on (z) -> (y)\n"
                                            "      edge(y, z)\n"
                                            "      reach(z)\n");
    text_free(&plan);
    assert_true(plan_has(EVEN_HOPS, FLOWLOG_OPTIMIZE_PLAN, "cost 3\n"));
}

TEST(the_doop_array_rule_costs_three_in_any_order_and_five_as_listed) {
    Text program = {0};
    for (size_t order = 0; order < 32; order++) {
        write_doop_rule(order % 8, order / 8 * 2 + 1, &program);
        assert_true(plan_has(text_string(&program), 0, "cost 3\n  where it pays: multiway"));
    }
    write_doop_rule(0, 1, &program);
    assert_true(plan_has(text_string(&program), FLOWLOG_OPTIMIZE_PLAN, "cost 5\n"));
    text_free(&program);
}

TEST(rules_of_twenty_atoms_get_narrow_plans) {
    static const char *const costs[] = {"cost 2\n", "cost 3\n", "cost 3\n"};
    static const char *const heads[] = {"reach(v0)", "edge(v0, v20)", "reach(v0)"};
    for (size_t shape = 0; shape < COUNT_OF(heads); shape++) {
        Text program = {0};
        text_format(&program, GRAPH "%s :- ", heads[shape]);
        for (unsigned i = 0; i < 20; i++) {
            unsigned from = i * 7 % 20;
            bool is_cycle = shape == 2;
            text_format(&program, "edge(v%u, v%u)%s", from, is_cycle ? (from + 1) % 20 : from + 1,
                        i < 19 ? ", " : ".\n");
        }
        assert_true(plan_has(text_string(&program), 0, costs[shape]));
        text_free(&program);
    }
}

TEST(filters_sink_to_the_lowest_join_that_can_take_them) {
    const char *program = GRAPH ".decl far(x: number, z: number)\n"
                                "far(x, z) :- edge(x, y), edge(y, z), !reach(z), x < y, x != z.\n";
    assert_true(plan_has(program, 0, "  join on (y), filter x != z -> (x, z)\n"));
    assert_true(plan_has(program, 0, "    edge(x, y), filter x < y\n"));
    assert_true(plan_has(program, 0, "    edge(y, z), antijoin !reach(z)\n"));
    assert_true(plan_has(program, FLOWLOG_OPTIMIZE_FUSION,
                         "  project (x, z)\n    filter x != z\n      join on (y)\n"));
}

TEST(equal_subplans_are_shared_whatever_their_variables_are_called) {
    const char *program = GRAPH ".decl other(x: number)\n"
                                "reach(x) :- edge(x, y), edge(y, z), reach(z).\n"
                                "other(b) :- reach(c), edge(b, c).\n";
    assert_true(plan_has(program, 0, "semijoin on (z) -> (y)  [shared #1]\n"));
    assert_true(plan_has(program, 0, "semijoin on (c) -> (b)  [shared #1, as above]\n"));
    assert_false(plan_has(program, FLOWLOG_OPTIMIZE_SHARING, "shared"));
    assert_false(plan_has(program, FLOWLOG_OPTIMIZE_SIP, "sip"));
}

int run_test_groups(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_even_hop_rule_costs_two),
        cmocka_unit_test(the_doop_array_rule_costs_three_in_any_order_and_five_as_listed),
        cmocka_unit_test(rules_of_twenty_atoms_get_narrow_plans),
        cmocka_unit_test(filters_sink_to_the_lowest_join_that_can_take_them),
        cmocka_unit_test(equal_subplans_are_shared_whatever_their_variables_are_called),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
