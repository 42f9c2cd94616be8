#include "evaluator/random_program.h"
#include "support/random.h"
#include "trial.h"

// The reference tells which programs are small enough.
static bool is_small(const char *text, uint64_t budget) {
    Fixture fixture;
    fixture_load(&fixture, text);
    Reference *reference = reference_run(&fixture.program, fixture.values, budget);
    if (reference) {
        reference_destroy(reference);
    }
    fixture_free(&fixture);
    return reference;
}

static void play_random_programs(uint64_t count, uint32_t domain, uint64_t budget) {
    Tally tally = {0};
    for (uint64_t seed = 0; seed < scale_seeds(count); seed++) {
        Text text = {0};
        random_program(seed * 1000 + domain, domain, &text);
        if (is_small(text_string(&text), budget)) {
            trial_play((Trial){text_string(&text), seed, 25, seed % 3 == 0, NULL}, &tally);
        }
        text_free(&text);
    }
    assert_true(tally.outcomes[FLOWLOG_UPDATED] > tally.outcomes[FLOWLOG_RECOMPUTED]);
    assert_true(tally.outcomes[FLOWLOG_RECOMPUTED] > 0);
}

TEST(updates_of_tiny_programs_equal_fresh_runs) {
    play_random_programs(80, 6, 300000);
}

TEST(updates_of_programs_with_large_sets_equal_fresh_runs) {
    play_random_programs(20, 48, 1000000);
}

typedef struct Graphs {
    const char *rules; // over the relations a, b, c and d, which have two columns
    uint32_t nodes;
    uint32_t edges; // of each relation
    bool is_rationed;
} Graphs;

// Without a ration, these must never need a recomputation. A relation `wrong` must stay empty.
static void play_graphs(Graphs graphs) {
    for (uint64_t seed = 0; seed < scale_seeds(3); seed++) {
        Text text = {0};
        text_add(&text, ".decl a, b, c, d(x: number, y: number)\n");
        text_add(&text, graphs.rules);
        uint64_t random = seed;
        for (uint32_t i = 0; i < 4 * graphs.edges; i++) {
            uint32_t from = random_below(&random, graphs.nodes);
            text_format(&text, "%c(%u, %u). ", 'a' + i % 4, from,
                        random_below(&random, graphs.nodes));
        }
        Tally tally = {0};
        trial_play((Trial){text_string(&text), seed, 40, graphs.is_rationed, "wrong"}, &tally);
        assert_true(tally.outcomes[FLOWLOG_UPDATED] > 0);
        assert_true(graphs.is_rationed || tally.outcomes[FLOWLOG_RECOMPUTED] == 0);
        text_free(&text);
    }
}

TEST(points_to_cycles_are_updated) {
    for (int is_rationed = 0; is_rationed < 2; is_rationed++) {
        play_graphs((Graphs){".decl pts(p: number, o: number)\n"
                             "pts(p, o) :- a(p, o), p % 3 = 0.\n"
                             "pts(p, o) :- b(p, q), pts(q, o).\n"
                             "pts(p, o) :- c(p, q), pts(q, r), pts(r, o).\n"
                             "pts(r, o) :- d(p, q), pts(p, r), pts(q, o).\n",
                             60, 45, is_rationed});
    }
}

TEST(closures_over_many_pages_are_updated) {
    play_graphs(
        (Graphs){".decl edge, reach(x: number, y: number)\n"
                 "edge(x * 8 + i, y * 8 + j) :- a(x, y), i = range(0, 8), j = (i + x) % 8.\n"
                 "reach(x, y) :- edge(x, y), y % 64 = 0.\n"
                 "reach(x, z) :- edge(x, y), reach(y, z).\n",
                 400, 520, false});
}

// Such sets are kept apart from their pages, and those of a history go there as it grows.
TEST(sets_of_hundreds_are_updated) {
    for (int is_rationed = 0; is_rationed < 2; is_rationed++) {
        play_graphs((Graphs){".type Item = Item {owner: number, index: number}\n"
                             ".decl has(x: number, item: Item)\n"
                             "has(x, $Item(y, i)) :- a(x, y), y % 4 = 0, i = range(0, 40 + y).\n"
                             "has(x, item) :- b(x, y), has(y, item).\n"
                             "has(x, item) :- c(x, y), has(y, $Item(z, 0)), has(z, item).\n"
                             ".decl far(x: number, y: number)\n"
                             "far(x, y + i * 1000) :- d(x, y), y % 4 = 0, i = range(0, 60).\n"
                             "far(x, z) :- (b(x, y) ; c(x, y)), far(y, z).\n",
                             24, 26, is_rationed});
    }
}

// What node 0 has is kept once. The edges of c appear as the sets grow.
TEST(a_lazy_relation_and_what_covers_it_stay_complete) {
    for (int is_rationed = 0; is_rationed < 2; is_rationed++) {
        play_graphs(
            (Graphs){".decl lists(p: number, o: number) lazy .decl has_pool, pool(x: number)\n"
                     ".decl given, edge, has, plain, wrong(p: number, o: number)\n"
                     "#define HAS(p, o) (lists(p, o) ; has_pool(p), pool(o))\n"
                     "given(p, q) :- b(p, q) ; d(p, r), r < 9, q = 0 ; d(q, r), r > 14, p = 0.\n"
                     "edge(p, q) :- given(p, q) ; c(p, r), HAS(r, q), q < 3.\n"
                     "has_pool(p) :- p = 0 ; edge(p, q), has_pool(q).\n"
                     "pool(o) :- lists(0, o).\n"
                     "lists(p, o) :- a(p, o).\n"
                     "lists(p, o) :- edge(p, q), lists(q, o), (!pool(o) ; !has_pool(p)).\n"
                     "has(p, o) :- HAS(p, o).\n"
                     "plain(p, o) :- a(p, o) ; given(p, q), plain(q, o).\n"
                     "plain(p, o) :- c(p, r), plain(r, q), q < 3, plain(q, o).\n"
                     "wrong(p, o) :- has(p, o), !plain(p, o) ; plain(p, o), !has(p, o).\n",
                     30, 24, is_rationed});
    }
}

// Each round of a repair looks its few rows up by the second column of a relation that changes too.
TEST(long_chains_that_are_searched_backward_are_updated) {
    play_graphs(
        (Graphs){".decl step(from: number, to: number) .decl reached, near, seen(x: number)\n"
                 "reached(x * 50) :- a(x, _), x < 4.\n"
                 "step(x, x - 1), step(x, 5000 + x) :- reached(x), x > 0, x % 50 != 1.\n"
                 "step(x, y * 50) :- (b(z, y) ; c(z, y)), x = z * 50 - 49, reached(x).\n"
                 "seen(y) :- near(y).\n"
                 "near(y) :- step(_, y), y < 5000.\n"
                 "reached(y) :- seen(y), step(x, y), step(x, _), x != y.\n",
                 20, 16, false});
}

TEST(transitivity_and_equivalence_are_updated) {
    for (int is_rationed = 0; is_rationed < 2; is_rationed++) {
        play_graphs(
            (Graphs){".decl path(x: number, y: number)\n.decl same(x: number, y: number) eqrel\n"
                     "path(x, y) :- a(x, y).\npath(x, z) :- path(x, y), path(y, z).\n"
                     "same(x, y) :- b(x, y), !path(x, y).\n",
                     70, 70, is_rationed});
    }
}

TEST(recursive_minima_and_maxima_are_updated) {
    play_graphs((Graphs){".decl label, distance(node: number, value: number)\n"
                         ".decl apart(from: number, to: number, length: number)\n"
                         "label(x, max(x)) :- a(x, _).\n"
                         "label(y, max(l)) :- label(x, l), (a(x, y) ; a(y, x)).\n"
                         "distance(x, min(0)) :- b(x, _), x < 5.\n"
                         "distance(y, min(d + y % 4)) :- distance(x, d), (b(x, y) ; c(x, y)).\n"
                         "apart(x, y, min(1 + x % 3)) :- d(x, y).\n"
                         "apart(x, z, min(l + m)) :- apart(x, y, l), apart(y, z, m).\n",
                         40, 45, false});
}

TEST(nested_aggregates_are_updated) {
    play_graphs(
        (Graphs){".decl busy, total(x: number, n: number)\n.decl any()\n"
                 "busy(x, n) :- a(x, _),\n"
                 "    n = count : { b(x, y), !d(y, _), m = count : { c(y, z), d(z, _) }, m > 0 }.\n"
                 "total(x, sum(y)) :- c(x, y), y > min z : { d(z, _), a(z, z) }.\n"
                 "any() :- busy(_, 2).\n",
                 12, 25, false});
}

TEST(symbols_and_records_that_rules_make_are_updated) {
    play_graphs(
        (Graphs){".type Pair = [name: symbol, y: number]\n"
                 ".type Step = Stay {days: number} | Go {to: Pair}\n"
                 ".decl name(x: number, name: symbol)\n.decl link(from: symbol, to: symbol)\n"
                 ".decl step(from: symbol, step: Step)\n.decl reached(name: symbol)\n"
                 "name(x, cat(\"n\", to_string(x * 100 + y))) :- a(x, y).\n"
                 "link(cat(\"<\", m, \">\"), cat(m, n)) :- b(x, y), name(x, m), name(y, n).\n"
                 "step(m, $Go([n, y])) :- c(x, y), name(x, m), name(y, n).\n"
                 "step(m, $Stay(x * 1000)) :- name(x, m), !c(x, _).\n"
                 "reached(m) :- step(m, $Stay(_)), link(cat(\"<\", m, \">\"), _).\n"
                 "reached(m) :- reached(n), step(m, $Go([n, _])).\n",
                 20, 25, false});
}

int run_test_groups(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(updates_of_tiny_programs_equal_fresh_runs),
        cmocka_unit_test(updates_of_programs_with_large_sets_equal_fresh_runs),
        cmocka_unit_test(points_to_cycles_are_updated),
        cmocka_unit_test(closures_over_many_pages_are_updated),
        cmocka_unit_test(sets_of_hundreds_are_updated),
        cmocka_unit_test(a_lazy_relation_and_what_covers_it_stay_complete),
        cmocka_unit_test(long_chains_that_are_searched_backward_are_updated),
        cmocka_unit_test(transitivity_and_equivalence_are_updated),
        cmocka_unit_test(recursive_minima_and_maxima_are_updated),
        cmocka_unit_test(nested_aggregates_are_updated),
        cmocka_unit_test(symbols_and_records_that_rules_make_are_updated),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
