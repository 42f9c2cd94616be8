// Random updates, few enough to run under ThreadSanitizer. A trial draws its number of threads anew
// whenever it starts an engine.
#include "support/random.h"
#include "trial.h"

static const char rules[] = ".type Pair = [name: symbol, y: number]\n"
                            ".decl a, b, c, pts, near, degree(x: number, y: number)\n"
                            ".decl named(pair: Pair)\n"
                            "pts(p, o) :- a(p, o), p % 3 = 0.\n"
                            "pts(p, o) :- b(p, q), pts(q, o).\n"
                            "pts(p, o) :- c(p, q), pts(q, r), pts(r, o).\n"
                            "near(x, min(0)) :- a(x, _), x < 5.\n"
                            "near(y, min(d + 1)) :- near(x, d), b(x, y).\n"
                            "degree(p, n) :- a(p, _), n = count : pts(p, _).\n"
                            "named([cat(\"n\", to_string(p)), o]) :- pts(p, o), !c(p, _).\n";

TEST(updates_on_several_threads_equal_fresh_runs) {
    enum {
        NODES = 30,
        EDGES = 90,
        STEPS = 10
    };
    Tally tally = {0};
    for (uint64_t seed = 0; seed < scale_seeds(16); seed++) {
        Text text = {0};
        text_add(&text, rules);
        uint64_t random = seed;
        for (uint32_t i = 0; i < EDGES; i++) {
            uint32_t from = random_below(&random, NODES);
            text_format(&text, "%c(%u, %u). ", 'a' + i % 3, from, random_below(&random, NODES));
        }
        trial_play((Trial){text_string(&text), seed, STEPS, seed % 3 == 0, NULL}, &tally);
        text_free(&text);
    }
    assert_true(tally.outcomes[FLOWLOG_UPDATED] > 0);
    assert_true(tally.outcomes[FLOWLOG_RECOMPUTED] > 0);
}

int run_test_groups(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(updates_on_several_threads_equal_fresh_runs)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
