// Inputs too large for the reference, whose answers are known, and what the profile says of them.
#include "fixture.h"

#include <string.h>

#define PAIRS "(x: number, y: number)\n"

typedef struct Run {
    Fixture fixture;
    Text profile;
} Run;

static void run(Run *result, const char *program, unsigned threads, unsigned disabled) {
    *result = (Run){0};
    fixture_load(&result->fixture, program);
    fixture_start(&result->fixture, threads, disabled);
    evaluator_run(result->fixture.evaluator);
    evaluator_print_profile(result->fixture.evaluator, &result->profile);
}

static uint64_t size_of(const Run *result, const char *relation) {
    return evaluator_size(result->fixture.evaluator, fixture_relation(&result->fixture, relation));
}

static bool profile_has(const Run *result, const char *text) {
    return strstr(text_string(&result->profile), text);
}

static void run_free(Run *result) {
    text_free(&result->profile);
    fixture_free(&result->fixture);
}

TEST(a_chain_that_ends_in_a_cycle_is_closed_by_components) {
    static const char *const rules[] = {"path(x, z) :- path(x, y), edge(y, z).",
                                        "path(x, z) :- edge(x, y), path(y, z).",
                                        "path(x, z) :- path(x, y), path(y, z)."};
    for (size_t i = 0; i < COUNT_OF(rules); i++) {
        Text program = {0};
        text_format(&program,
                    ".decl edge, path" PAIRS "edge(x * 7 %% 3001, (x + 1) * 7 %% 3001) :- x = "
                    "range(0, 2999).\nedge(2999 * 7 %% 3001, 2000 * 7 %% 3001).\n"
                    "path(x, y) :- edge(x, y).\n%s\n",
                    rules[i]);
        Run result;
        run(&result, text_string(&program), 2, 0);
        assert_int_equal(size_of(&result, "path"), 2000 * 1999 / 2 + 3000 * 1000);
        assert_true(profile_has(&result, "by components"));
        run_free(&result);
        text_free(&program);
    }
}

TEST(keys_with_equal_sets_cost_memory_by_the_key) {
    size_t before = heap_bytes(heap_current());
    Run result;
    run(&result,
        ".decl copy, load, store, points, holds" PAIRS "points(0, o * 97) :- o = range(0, 2000).\n"
        "copy(p / 2, p) :- p = range(1, 10000).\n"
        "store(p, p + 1), load(p + 10000, p) :- p = range(0, 9999).\n"
        "points(p, o) :- copy(q, p), points(q, o).\n"
        "holds(o, x) :- store(p, s), points(p, o), points(s, x).\n"
        "points(d, x) :- load(d, p), points(p, o), holds(o, x).\n",
        3, 0);
    assert_int_equal(size_of(&result, "points"), 19999 * 2000);
    assert_int_equal(size_of(&result, "holds"), 2000 * 2000);
    assert_true(heap_bytes(heap_current()) - before < 10 << 20);
    run_free(&result);
}

TEST(the_column_that_a_recursion_passes_on_holds_the_sets) {
    Text program = {0};
    text_add(&program, ".decl copy, seed, points" PAIRS "copy(p, p + 1) :- p = range(0, 2000).\n"
                       "seed(p, 0) :- p = range(0, 2000).\n"
                       "points(0, o) :- o = range(0, 100).\n"
                       "points(p, o) :- copy(q, p), points(q, o).\n");
    for (int i = 0; i < 30; i++) {
        text_format(&program, "points(p, %d) :- seed(p, 0).\n", i);
    }
    Run result;
    run(&result, text_string(&program), 1, 0);
    assert_true(profile_has(&result, " 2001       200100  points\n"));
    run_free(&result);
    text_free(&program);
}

// The rules pass on `filler` most often, but there are far fewer fillers than concepts.
TEST(a_denser_index_takes_the_place_of_the_primary) {
    Run result;
    run(&result,
        ".decl below" PAIRS ".decl related(concept: number, role: number, filler: number)\n"
        "below(c, c / 2) :- c = range(1, 200000).\n"
        "related(0, 0, 7).\n"
        "related(c, r, f) :- below(c, d), related(d, r, f).\n"
        "related(c, 1, f) :- related(c, 0, d), related(d, 2, f).\n"
        "related(c, 2, f) :- related(c, 0, f), c % 7 = 0.\n",
        2, 0);
    assert_int_equal(size_of(&result, "related"), 3 * 200000);
    assert_true(profile_has(&result, " 3       600000  related\n"));
    run_free(&result);
}

TEST(a_large_sparse_table_is_joined_on_its_set_column_through_an_index) {
    Run result;
    run(&result,
        ".decl edge" PAIRS ".decl join(x: number)\n"
        "edge(x, x + 1 + x % 100 / 99) :- x = range(0, 60000).\n"
        "join(z) :- edge(x, z), edge(y, z), x != y.\n",
        2, 0);
    assert_int_equal(size_of(&result, "join"), 599);
    assert_false(profile_has(&result, "2. scan"));
    run_free(&result);
}

TEST(one_large_equivalence_class_is_one_set) {
    size_t before = heap_bytes(heap_current());
    Run result;
    run(&result, ".decl same(x: number, y: number) eqrel\nsame(x, x + 1) :- x = range(1, 20000).\n",
        2, 0);
    assert_int_equal(size_of(&result, "same"), 20000 * 20000);
    assert_true(heap_bytes(heap_current()) - before < 20000 * 20000 / 8 / 2);
    run_free(&result);
}

TEST(twenty_thousand_rounds_of_one_tuple) {
    Run result;
    run(&result,
        ".decl even, odd(x: number)\neven(0).\n"
        "odd(x + 50001) :- even(x), x < 1000020000.\neven(x + 50001) :- odd(x).\n",
        2, 0);
    assert_int_equal(size_of(&result, "even"), 10001);
    run_free(&result);
}

// Node x leads to 2x and 2x + 1, modulo a number that is too large for the cache.
TEST(short_loops_over_a_large_sparse_graph) {
    Run result;
    run(&result,
        ".decl edge, hops" PAIRS ".decl reached(x: number)\n"
        "edge(x, (2 * x + y) % 40000) :- x = range(0, 40000), y = range(0, 2).\n"
        "hops(x, z) :- edge(x, y), edge(y, z).\n"
        "reached(1).\nreached(x) :- edge(x, y), reached(y).\n",
        2, 0);
    assert_int_equal(size_of(&result, "hops"), 4 * 40000);
    assert_int_equal(size_of(&result, "reached"), 40000);
    run_free(&result);
}

// Joining any two of the three atoms gives 10^8 tuples.
TEST(triangles_around_a_hub_are_found_by_intersection) {
    Run result;
    run(&result,
        ".decl edge" PAIRS ".decl triangle(x: number, y: number, z: number)\n"
        "edge(0, x), edge(x, 0) :- x = range(1, 10001).\nedge(1, 2).\n"
        "triangle(x, y, z) :- edge(x, y), edge(y, z), edge(z, x).\n",
        2, 0);
    assert_int_equal(size_of(&result, "triangle"), 3);
    run_free(&result);
}

TEST(shortest_paths_and_least_labels_on_a_grid) {
    Run result;
    run(&result,
        ".decl edge, distance, label" PAIRS ".decl wrong(x: number)\n"
        "edge(x, x + 1), edge(x + 1, x) :- x = range(0, 10000), x % 100 != 99.\n"
        "edge(x, x + 100), edge(x + 100, x) :- x = range(0, 9900).\n"
        "distance(0, min(0)).\ndistance(y, min(d + 1)) :- distance(x, d), edge(x, y).\n"
        "label(x, min(-x)) :- edge(x, _).\nlabel(y, min(l)) :- label(x, l), edge(x, y).\n"
        "wrong(x) :- distance(x, d), d != x / 100 + x % 100 ; label(x, l), l != -9999.\n",
        2, 0);
    assert_int_equal(size_of(&result, "distance"), 10000);
    assert_int_equal(size_of(&result, "label"), 10000);
    assert_int_equal(size_of(&result, "wrong"), 0);
    run_free(&result);
}

// Each end of the chain fans out widely, and the two sides never meet in the middle.
#define DANGLING                                                                                   \
    ".decl a, b, c, d, e" PAIRS                                                                    \
    ".decl out(p: number, q: number, r: number, s: number, t: number)\n"                           \
    "a(x, y), b(x, y), d(x, y), e(x, y) :- x = range(0, 100), y = range(0, 100), x != y.\n"        \
    "c(x, x + 100), c(x + 100, x) :- x = range(0, 100).\n"                                         \
    "out(p, q, r, s, t) :- a(p, q), b(q, r), c(r, s), d(s, t), e(t, p).\n"

TEST(semijoins_remove_rows_that_match_nothing) {
    for (int has_sip = 0; has_sip < 2; has_sip++) {
        Fixture fixture;
        fixture_load(&fixture, DANGLING);
        fixture_start(&fixture, 1, FLOWLOG_OPTIMIZE_PLAN | (has_sip ? 0 : FLOWLOG_OPTIMIZE_SIP));
        Run result = {.fixture = fixture};
        evaluator_run(fixture.evaluator);
        evaluator_print_profile(fixture.evaluator, &result.profile);
        assert_int_equal(size_of(&result, "out"), 0);
        assert_int_equal(profile_has(&result, "1 after semijoin reduction"), has_sip);
        run_free(&result);
    }
}

TEST(only_what_is_wanted_is_computed_and_facts_may_follow) {
    Run result = {0};
    Fixture *fixture = &result.fixture;
    fixture_load(fixture, ".decl edge, path" PAIRS ".decl endless(x: number)\n.input edge\n"
                          "endless(0).\nendless(x + 1) :- endless(x).\n"
                          "path(x, y) :- edge(x, y) ; path(x, z), edge(z, y).\n");
    fixture->evaluator =
        evaluator_create(&fixture->program, fixture->values, NULL, &(FlowlogOptions){0});
    evaluator_want(fixture->evaluator, fixture_relation(fixture, "path"));
    for (uint32_t i = 1; i <= 4; i++) {
        evaluator_insert(fixture->evaluator, fixture_relation(fixture, "edge"),
                         (uint32_t[]){i, i + 1}, 1);
        evaluator_run(fixture->evaluator);
        assert_int_equal(size_of(&result, "path"), i * (i + 1) / 2);
    }
    run_free(&result);
}

typedef struct Attempt {
    Fixture fixture;
    size_t allocations;
} Attempt;

static void attempt_run(void *context) {
    Attempt *attempt = context;
    fixture_load(&attempt->fixture,
                 ".decl edge, path, far" PAIRS "edge(x, (x * x + 1) % 300) :- x = range(0, 300).\n"
                 "path(x, y) :- edge(x, y) ; path(x, z), edge(z, y).\n"
                 "far(x, w) :- path(x, y), edge(z, y), path(w, z), !edge(x, w).\n");
    fixture_start(&attempt->fixture, 3, 0);
    evaluator_hasten(attempt->fixture.evaluator);
    heap_fail_after(heap_current(), attempt->allocations);
    evaluator_run(attempt->fixture.evaluator);
}

TEST(a_failed_allocation_on_any_thread_ends_the_run) {
    size_t failures = 0;
    for (size_t allocations = 1;; allocations += 1 + allocations / 20, failures++) {
        Heap *heap = heap_create();
        Attempt attempt = {.allocations = allocations};
        bool is_complete = heap_run(heap, attempt_run, &attempt);
        pool_destroy(attempt.fixture.pool);
        values_destroy(attempt.fixture.values);
        heap_destroy(heap);
        if (is_complete) {
            break;
        }
    }
    assert_true(failures > 50);
}

int run_test_groups(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_chain_that_ends_in_a_cycle_is_closed_by_components),
        cmocka_unit_test(keys_with_equal_sets_cost_memory_by_the_key),
        cmocka_unit_test(the_column_that_a_recursion_passes_on_holds_the_sets),
        cmocka_unit_test(a_denser_index_takes_the_place_of_the_primary),
        cmocka_unit_test(a_large_sparse_table_is_joined_on_its_set_column_through_an_index),
        cmocka_unit_test(one_large_equivalence_class_is_one_set),
        cmocka_unit_test(twenty_thousand_rounds_of_one_tuple),
        cmocka_unit_test(short_loops_over_a_large_sparse_graph),
        cmocka_unit_test(triangles_around_a_hub_are_found_by_intersection),
        cmocka_unit_test(shortest_paths_and_least_labels_on_a_grid),
        cmocka_unit_test(semijoins_remove_rows_that_match_nothing),
        cmocka_unit_test(only_what_is_wanted_is_computed_and_facts_may_follow),
        cmocka_unit_test(a_failed_allocation_on_any_thread_ends_the_run),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
