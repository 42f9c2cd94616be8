// FLOWLOG_TEST_SEEDS multiplies the number of programs, for a longer search.
#include "eval/database.h"
#include "fixture.h"
#include "random_program.h"

#include <stdlib.h>

static const unsigned settings[] = {0,
                                    FLOWLOG_OPTIMIZE_SIMD,
                                    FLOWLOG_OPTIMIZE_PLAN,
                                    FLOWLOG_OPTIMIZE_SIP,
                                    FLOWLOG_OPTIMIZE_FUSION,
                                    FLOWLOG_OPTIMIZE_SHARING,
                                    FLOWLOG_OPTIMIZE_FUSION | FLOWLOG_OPTIMIZE_PLAN,
                                    FLOWLOG_OPTIMIZE_SIMD | FLOWLOG_OPTIMIZE_PLAN |
                                        FLOWLOG_OPTIMIZE_SIP | FLOWLOG_OPTIMIZE_FUSION |
                                        FLOWLOG_OPTIMIZE_SHARING};

// Returns false for a program that is too much for the reference.
static bool check_program(uint64_t seed, uint32_t domain, uint64_t budget) {
    Text text = {0};
    random_program(seed, domain, &text);
    Fixture fixture;
    fixture_load(&fixture, text_string(&text));
    Reference *reference = reference_run(&fixture.program, fixture.values, budget);
    for (size_t i = 0; reference && i < COUNT_OF(settings) + 3; i++) {
        fixture_start(&fixture, (seed + i) % 2 ? 1 : 3, i < COUNT_OF(settings) ? settings[i] : 0);
        if (i > COUNT_OF(settings) || (i > 0 && (seed / 1000 + i) % 3 == 0)) {
            evaluator_hasten(fixture.evaluator);
        }
        fixture_compare(&fixture, reference);
    }
    bool is_checked = reference;
    if (reference) {
        reference_destroy(reference);
    }
    fixture_free(&fixture);
    text_free(&text);
    return is_checked;
}

static void check_programs(uint64_t count, uint32_t domain, uint64_t budget) {
    const char *factor = getenv("FLOWLOG_TEST_SEEDS");
    count *= factor ? strtoul(factor, NULL, 10) : 1;
    uint64_t checked = 0;
    for (uint64_t seed = 0; seed < count; seed++) {
        checked += check_program(seed * 1000 + domain + seed % 2, domain, budget);
    }
    assert_true(checked >= count / 5);
}

TEST(tiny_programs_agree_with_the_reference) {
    check_programs(100, 6, 300000);
}

TEST(programs_with_large_sets_agree_with_the_reference) {
    check_programs(30, 48, 1500000);
}

// Guards on either end, on a graph with nested cycles, beside rules that feed the closure.
TEST(guarded_closures_agree_with_the_reference) {
    static const char *const rules[] = {
        "r(y, v) :- r(x, v), edge(x, y), !kill(y, v).",
        "r(y, v) :- r(x, v), edge(x, y), !kill(x, v), !kill(y, v), wide(v, y, _).",
        "r(x, v) :- r(y, v), edge(x, y), wide(v, y, 1), !kill(3, v).",
        "r(y, v) :- r(x, v), edge(x, y), !kill(y, v). r(x / 2, v + 1) :- r(x, v), v % 9 = 0.",
        "r(y, v) :- r(x, v), edge(x, y), !kill(y, v). r(x, v) :- r(y, v), edge(x, y), kill(_, v).",
        ("r(y, v) :- r(x, v), edge(x, y), !kill(y, v). s(y, v) :- s(x, v), r(x, y).\n"
         "s(x, x) :- kill(x, _). r(x, v) :- s(x, v), x = v + 40."),
    };
    for (size_t i = 0; i < COUNT_OF(rules); i++) {
        Text text = {0};
        text_format(&text,
                    ".decl edge, kill, r, s(x: number, y: number)\n"
                    ".decl wide(x: number, y: number, z: number)\n"
                    "edge(x, x + 1), kill(x, x * 7 %% 40) :- x = range(0, 60).\n"
                    "edge(x, x * 5 / 8), edge(x, x + 3) :- x = range(2, 60, 7).\n"
                    "wide(v, x, (v + x) %% 5 / 4 + 1) :- kill(x, _), kill(_, v), x != v + 9.\n"
                    "r(x, v) :- x = range(0, 60, 15), v = range(0, 40), (v + x) %% 4 > 0.\n%s\n",
                    rules[i]);
        Fixture fixture;
        fixture_load(&fixture, text_string(&text));
        Reference *reference = reference_run(&fixture.program, fixture.values, UINT32_MAX);
        fixture_start(&fixture, 2, 0);
        evaluator_hasten(fixture.evaluator);
        fixture_compare(&fixture, reference);
        bool has_closure = false;
        for (uint32_t rule = 0; rule < fixture.program.rule_count; rule++) {
            has_closure |= evaluator_database(fixture.evaluator)->profiles[rule].is_closure;
        }
        assert_true(has_closure);
        reference_destroy(reference);
        fixture_free(&fixture);
        text_free(&text);
    }
}

int run_test_groups(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tiny_programs_agree_with_the_reference),
        cmocka_unit_test(programs_with_large_sets_agree_with_the_reference),
        cmocka_unit_test(guarded_closures_agree_with_the_reference),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
