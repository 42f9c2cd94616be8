// Which rules a retraction can leave out.
#include "api/engine.h"
#include "steps.h"
#include "update/twins.h"

// Of a lazy relation's rules, which have these alternatives after a common beginning.
static size_t count_needed(const char *alternatives) {
    FlowlogEngine *engine = start(
        format(".decl has(p: number, o: number) lazy .decl flow, other(p: number, q: number)\n"
               "has(q, o) :- has(p, o), flow(p, q), (%s).",
               alternatives));
    const Relation *has = flowlog_find_relation(engine, "has")->core;
    RuleList rules = {0};
    list_rules_without_twins(&engine->program.strata[has->stratum], &rules);
    size_t count = rules.count;
    vec_free(&rules);
    flowlog_destroy(engine);
    return count;
}

TEST(rules_that_differ_only_in_optional_negations_count_once) {
    assert_int_equal(count_needed("!has(0, o) ; !has(p, 0), !has(q, 0)"), 1);
    assert_int_equal(count_needed("!has(0, o), o < p + 1 ; o < p + 1, !has(p, 0)"), 1);
}

TEST(any_other_difference_keeps_both) {
    static const char *const pairs[][2] = {{"o < p", "o <= p"},
                                           {"o < p + 1", "o < p + 2"},
                                           {"o < p", "o < q"},
                                           {"o < p", "o < p, o < q"},
                                           {"other(p, o)", "other(o, p)"},
                                           {"other(p, 1)", "other(p, 2)"},
                                           {"other(p, o)", "flow(p, o)"},
                                           {"other(p, o)", "!other(p, o)"},
                                           {"o = min x : other(p, x)", "o = max x : other(p, x)"},
                                           {"o = min x : other(p, x)", "o = min x : other(q, x)"}};
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        assert_int_equal(
            count_needed(format("!has(0, o), %s ; !has(p, 0), %s", pairs[i][0], pairs[i][1])), 2);
    }
}

int run_test_groups(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rules_that_differ_only_in_optional_negations_count_once),
        cmocka_unit_test(any_other_difference_keeps_both),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
