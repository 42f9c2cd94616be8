// Updates that may do only so much work, whatever the clock says.
#include "api/engine.h"
#include "steps.h"

// Plain deletion and rederivation would take all of the relation away, and overrun the ration.
TEST(losing_a_spare_edge_leaves_a_cycle_alone) {
    enum {
        NODES = 20000
    };
    FlowlogEngine *engine = start(".decl edge(x: number, y: number) .input edge\n"
                                  ".decl reached(x: number) .output reached\n"
                                  "reached(0). reached(y) :- reached(x), edge(x, y).");
    const FlowlogRelation *edge = flowlog_find_relation(engine, "edge");
    for (FlowlogValue i = 0; i < NODES; i++) {
        FlowlogValue rows[] = {i, (2 * i + 1) % NODES, i, (2 * i + 2) % NODES, i, 0};
        assert_int_equal(flowlog_insert(engine, edge, rows, 3), FLOWLOG_OK);
    }
    change(engine, "+edge 10000 600");
    assert_int_equal(flowlog_commit(engine), FLOWLOG_OK);
    updater_ration(engine->updater, NODES / 4);
    change(engine, "-edge 10000 600");
    assert_string_equal(commit(engine, "reached"), "");
    assert_int_equal(outcome(engine, "reached"), FLOWLOG_UPDATED);
    flowlog_destroy(engine);
}

// Each node of the chain leads to the hub too. Asking each time why the hub is reached would read
// all its other edges, and overrun the ration.
TEST(a_tuple_is_not_suspected_for_losses_that_arrived_after_it) {
    enum {
        HUB = 1,
        CHAIN = 100,
        FANS = 4000
    };
    FlowlogEngine *engine = start(".decl edge(x: number, y: number) .input edge\n"
                                  ".decl reached(x: number) .output reached\n"
                                  "reached(0). reached(y) :- reached(x), edge(x, y).");
    const FlowlogRelation *edge = flowlog_find_relation(engine, "edge");
    for (FlowlogValue i = 2; i < CHAIN + FANS; i++) {
        FlowlogValue rows[] = {i > 2 && i < CHAIN ? i - 1 : 0, i, i, HUB};
        assert_int_equal(flowlog_insert(engine, edge, rows, 2), FLOWLOG_OK);
    }
    assert_int_equal(flowlog_commit(engine), FLOWLOG_OK);
    updater_ration(engine->updater, CHAIN * FANS / 4);
    change(engine, "-edge 9 10");
    assert_int_equal(flowlog_commit(engine), FLOWLOG_OK);
    assert_int_equal(flowlog_size(engine, flowlog_find_relation(engine, "reached")), 10 + FANS);
    assert_int_equal(outcome(engine, "reached"), FLOWLOG_UPDATED);
    flowlog_destroy(engine);
}

// The 7 is not copied while it is in the pool. As it leaves that, an 8 sets out on a long way, and
// some of the rations end on it.
TEST(an_interrupted_update_makes_up_for_lazy_negations) {
    for (uint64_t ration = 0; ration < 8000; ration += 1000) {
        FlowlogEngine *engine =
            start(".decl given, has(p: number, o: number) .input given .output has\n"
                  ".decl lists(p: number, o: number) lazy .decl pool(o: number)\n"
                  "pool(o) :- lists(0, o).\n"
                  "lists(p, o) :- given(p, o).\n"
                  "lists(p + 1, o) :- lists(p, o), p > 0, p < 100, !pool(o).\n"
                  "has(p, o) :- lists(p, o), p = 100.");
        change(engine, "+given 0 7");
        change(engine, "+given 1 7");
        assert_string_equal(commit(engine, "has"), "");
        updater_ration(engine->updater, ration);
        change(engine, "-given 0 7");
        change(engine, "+given 1 8");
        assert_string_equal(commit(engine, "has"), "+1007+1008");
        flowlog_destroy(engine);
    }
}

// The relation in between is always recomputed, and all its rows change.
TEST(without_changes_to_tell_a_large_one_is_not_worked_out) {
    for (int skips = 0; skips < 2; skips++) {
        FlowlogEngine *engine =
            flowlog_create(&(FlowlogOptions){.incremental = true, .skips_changes = skips});
        assert_int_equal(flowlog_load_text(engine, "test.dl",
                                           ".decl base(x: number, y: number) .input base\n"
                                           ".decl pick(x: number, y: number) choice-domain x\n"
                                           ".decl odd(x: number) .output odd\n"
                                           "pick(x, x + y) :- base(_, y), x = range(0, 1000).\n"
                                           "odd(x) :- pick(x, y), y % 2 = 1, x < 5."),
                         FLOWLOG_OK);
        change(engine, "+base 0 0");
        assert_int_equal(flowlog_commit(engine), FLOWLOG_OK);
        updater_ration(engine->updater, 10000);
        change(engine, "-base 0 0");
        change(engine, "+base 0 1");
        assert_int_equal(flowlog_commit(engine), FLOWLOG_OK);
        assert_int_equal(flowlog_size(engine, flowlog_find_relation(engine, "odd")), 3);
        assert_int_equal(outcome(engine, "odd"), skips ? FLOWLOG_RECOMPUTED : FLOWLOG_UPDATED);
        flowlog_destroy(engine);
    }
}

int run_test_groups(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(losing_a_spare_edge_leaves_a_cycle_alone),
        cmocka_unit_test(a_tuple_is_not_suspected_for_losses_that_arrived_after_it),
        cmocka_unit_test(an_interrupted_update_makes_up_for_lazy_negations),
        cmocka_unit_test(without_changes_to_tell_a_large_one_is_not_worked_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
