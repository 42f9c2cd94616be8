// An incremental engine, through flowlog.h.
#include "api/engine.h"
#include "base/file.h"
#include "steps.h"
#include "update/workings.h"

#include <string.h>
#include <sys/stat.h>

static const char paths[] = ".decl edge, path(from: symbol, to: symbol) .input edge .output path\n"
                            ".decl colour(node: symbol) .input colour\n"
                            ".decl plain(node: symbol) .output plain\n"
                            "path(x, y) :- edge(x, y) ; path(x, via), edge(via, y).\n"
                            "plain(x) :- colour(x), !edge(x, x).\n";

static bool load(FlowlogEngine *engine, const char *path, const char *label) {
    bool loaded = true;
    assert_int_equal(flowlog_load_state(engine, path, label, &loaded), FLOWLOG_OK);
    return loaded;
}

static const char *save_cycle(void) {
    FlowlogEngine *engine = start(paths);
    change(engine, "+edge a b");
    change(engine, "+edge b a");
    commit(engine, "path");
    const char *path = scratch_path("cycle.state");
    assert_int_equal(flowlog_save_state(engine, path, "one"), FLOWLOG_OK);
    flowlog_destroy(engine);
    return path;
}

TEST(a_commit_tells_its_changes_and_what_it_did) {
    FlowlogEngine *engine = start(paths);
    change(engine, "+edge b c");
    change(engine, "+edge a b");
    assert_string_equal(commit(engine, "path"), "+ab+ac+bc");
    assert_int_equal(outcome(engine, "path"), FLOWLOG_RECOMPUTED);

    change(engine, "-edge b c");
    change(engine, "+edge b a");
    assert_string_equal(commit(engine, "path"), "-ac-bc+aa+ba+bb");
    assert_int_equal(outcome(engine, "path"), FLOWLOG_UPDATED);
    assert_int_equal(outcome(engine, "plain"), FLOWLOG_SKIPPED);
    assert_int_equal(flowlog_size(engine, flowlog_find_relation(engine, "path")), 4);

    change(engine, "+colour a");
    assert_string_equal(commit(engine, "plain"), "+a");
    assert_int_equal(outcome(engine, "path"), FLOWLOG_SKIPPED);
    flowlog_destroy(engine);
}

TEST(the_last_word_on_a_row_counts) {
    FlowlogEngine *engine = start(paths);
    change(engine, "+edge a b");
    change(engine, "+edge x y");
    change(engine, "-edge x y");
    assert_string_equal(commit(engine, "path"), "+ab");
    change(engine, "-edge a b");
    change(engine, "+edge a b");
    change(engine, "+edge a b");
    change(engine, "-edge never there");
    assert_string_equal(commit(engine, "path"), "");
    change(engine, "-edge a b");
    assert_string_equal(commit(engine, "path"), "-ab");
    flowlog_destroy(engine);
}

TEST(stated_and_derived_rows_outlast_a_removal) {
    FlowlogEngine *engine =
        start(".decl r, s(x: number) .input r, s .output r\nr(1). r(x) :- s(x).");
    change(engine, "+r 1");
    change(engine, "+r 2");
    change(engine, "+r 3");
    change(engine, "+s 2");
    assert_string_equal(commit(engine, "r"), "+1+2+3");
    change(engine, "-r 1");
    change(engine, "-r 2");
    change(engine, "-r 3");
    assert_string_equal(commit(engine, "r"), "-3");
    flowlog_destroy(engine);
}

TEST(an_input_may_be_an_equivalence) {
    FlowlogEngine *engine = start(".decl r(x: number, y: number) eqrel .input r .output r");
    change(engine, "+r 1 2");
    change(engine, "+r 3 3");
    assert_string_equal(commit(engine, "r"), "+11+12+21+22+33");
    change(engine, "-r 1 2");
    assert_string_equal(commit(engine, "r"), "-11-12-21-22");
    flowlog_destroy(engine);
}

// The threshold would have passed the value that a better one replaces.
TEST(a_minimum_that_is_not_monotone_is_recomputed) {
    FlowlogEngine *engine = start(".decl e, d(x: number, y: number) .input e .output d\n"
                                  "d(x, min(y)) :- e(x, y).\n"
                                  "d(x + 1, min(y)) :- d(x, y), y > 4, x < 2.\n");
    change(engine, "+e 1 7");
    assert_string_equal(commit(engine, "d"), "+17+27");
    change(engine, "+e 1 3");
    assert_string_equal(commit(engine, "d"), "-17-27+13");
    assert_int_equal(outcome(engine, "d"), FLOWLOG_RECOMPUTED);
    flowlog_destroy(engine);
}

// A relation with the most columns has no history, so its stratum is recomputed. The second time,
// the evaluator would rather keep the other column of `pair` as sets.
TEST(a_recomputed_relation_keeps_its_layout) {
    const char *columns = "c0: number";
    const char *zeros = "";
    for (int i = 1; i < MAX_ARITY; i++) {
        columns = format("%s, c%d: number", columns, i);
        zeros = format("%s, 0", zeros);
    }
    FlowlogEngine *engine = start(
        format(".decl size, pair(x: number, y: number) .input size .output pair\n"
               ".decl widest(%s) .decl turn, seen(x: number)\n"
               "widest(n%s) :- turn(n). turn(0). turn(n + 1) :- widest(n%s), seen(0), n < 300.\n"
               "pair(x, y) :- size(xs, ys), x = range(0, xs), y = range(0, ys).\n"
               "pair(n, -1) :- turn(n).\n"
               "seen(x) :- turn(n), (pair(x, n) ; pair(n, x)).\n",
               columns, zeros, zeros));
    const char *sizes[] = {"size 2 40000", "size 40000 2", "size 2 40000"};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        change(engine, format("+%s", sizes[i]));
        assert_int_equal(flowlog_commit(engine), FLOWLOG_OK);
        change(engine, "+size 3 3");
        assert_string_equal(commit(engine, "pair"), i % 2 ? "+02+12+22" : "+20+21+22");
        change(engine, "-size 3 3");
        change(engine, format("-%s", sizes[i]));
    }
    flowlog_destroy(engine);
}

// The search for the records with a wanted field is remembered.
TEST(records_that_come_later_are_found_too) {
    FlowlogEngine *engine = start(".type Pair = [key: number, value: number]\n"
                                  ".decl given(key: number, value: number) .input given\n"
                                  ".decl wanted(key: number) .input wanted\n"
                                  ".decl pairs(pair: Pair) .decl found(x: number) .output found\n"
                                  "pairs([key, value]) :- given(key, value).\n"
                                  "pairs([key, 0]) :- key = range(0, 500).\n"
                                  "found(value) :- wanted(key), pairs([key, value]).");
    assert_string_equal(commit(engine, "found"), "");
    change(engine, "+wanted 7");
    assert_string_equal(commit(engine, "found"), "+0");
    change(engine, "+given 7 1");
    assert_string_equal(commit(engine, "found"), "+1");
    change(engine, "-wanted 7");
    assert_string_equal(commit(engine, "found"), "-0-1");
    flowlog_destroy(engine);
}

TEST(a_saved_state_goes_on) {
    FlowlogEngine *engine = start(paths);
    assert_true(load(engine, save_cycle(), "one"));
    assert_int_equal(flowlog_size(engine, flowlog_find_relation(engine, "path")), 4);
    change(engine, "-edge b a");
    assert_string_equal(commit(engine, "path"), "-aa-ba-bb");
    assert_int_equal(outcome(engine, "path"), FLOWLOG_UPDATED);
    flowlog_destroy(engine);
}

TEST(the_facts_of_another_release_are_kept_and_its_results_are_not) {
    FlowlogEngine *engine = start(paths);
    change(engine, "+edge a b");
    change(engine, "+edge b c");
    commit(engine, "path");
    archive_clear(
        &engine->updater->revision.state.holdings[flowlog_find_relation(engine, "path")->index]
             .tuples);
    engine->updater->release = "faulty";
    const char *path = scratch_path("faulty.state");
    assert_int_equal(flowlog_save_state(engine, path, ""), FLOWLOG_OK);
    flowlog_destroy(engine);

    engine = start(paths);
    assert_true(load(engine, path, ""));
    assert_int_equal(flowlog_size(engine, flowlog_find_relation(engine, "path")), 3);
    change(engine, "-edge b c");
    assert_string_equal(commit(engine, "path"), "-ac-bc");
    assert_int_equal(outcome(engine, "path"), FLOWLOG_UPDATED);
    flowlog_destroy(engine);
}

// No set is listed in the pages of `held`, and its type has no value zero.
TEST(large_sets_of_variants_outlast_saving) {
    static const char program[] = ".type Box = Full {item: number} | Empty {}\n"
                                  ".decl edge(from: number, to: number) .input edge\n"
                                  ".decl held(node: number, box: Box)\n"
                                  ".decl served(node: number) .output served\n"
                                  "held(0, $Full(item)) :- item = range(0, 100).\n"
                                  "held(to, box) :- held(from, box), edge(from, to).\n"
                                  "served(node) :- held(node, $Full(99)).\n";
    static const char *const steps[][2] = {{"+edge 0 1", "+0+1"},
                                           {"+edge 1 2", "+2"},
                                           {"+edge 0 2", ""},
                                           {"-edge 0 1", "-1"},
                                           {"-edge 0 2", "-2"}};
    const char *path = scratch_path("boxes.state");
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        FlowlogEngine *engine = start(program);
        assert_int_equal(load(engine, path, ""), i > 0);
        change(engine, steps[i][0]);
        assert_string_equal(commit(engine, "served"), steps[i][1]);
        assert_int_equal(flowlog_save_state(engine, path, ""), FLOWLOG_OK);
        flowlog_destroy(engine);
    }
}

static void expect_refusal(FlowlogEngine *engine, const char *path, const char *label,
                           const char *message) {
    assert_false(load(engine, path, label));
    assert_contains(flowlog_messages(engine, false), message);
    change(engine, "+edge c d");
    assert_string_equal(commit(engine, "path"), "+cd");
    flowlog_destroy(engine);
}

TEST(a_state_serves_only_its_own_program_and_label) {
    const char *path = save_cycle();
    expect_refusal(start(paths), path, "two", "cycle.state: note: the saved state is not used");
    expect_refusal(start(format("%splain(\"z\").", paths)), path, "one", "another program");
    expect_refusal(start(format("%splain(x) :- colour(x), ord(x) > 3.", paths)), path, "one",
                   "the order of the facts");
    expect_refusal(start(paths), scratch_file("text", "edge"), "one", "not a saved state");
    expect_refusal(start(paths), scratch_path("missing"), "one", "");

    FlowlogEngine *engine = start(format("// A comment changes nothing.\n%s", paths));
    assert_true(load(engine, path, "one"));
    flowlog_destroy(engine);
}

TEST(every_flipped_bit_and_every_cut_is_noticed) {
    Text file = {0};
    assert_int_equal(file_read(save_cycle(), &file), 0);
    const char *path = scratch_path("damaged.state");
    for (size_t i = 0; i < file.length; i++) {
        file.bytes[i] = (char)(file.bytes[i] ^ 1 << i % 8);
        assert_int_equal(file_replace(path, file.bytes, file.length), 0);
        expect_refusal(start(paths), path, "one", "the saved state is not used");
        file.bytes[i] = (char)(file.bytes[i] ^ 1 << i % 8);
        assert_int_equal(file_replace(path, file.bytes, i), 0);
        expect_refusal(start(paths), path, "one", "the saved state is not used");
    }
    text_free(&file);
}

static void replace_generation(FlowlogEngine *engine, int generation) {
    for (int i = 0; i < 200; i++) {
        change(engine,
               format("-edge %d.%d %d.%d", generation - 1, i % 3, generation - 1, i * 7919));
        change(engine, format("+edge %d.%d %d.%d", generation, i % 3, generation, i * 7919));
    }
    assert_int_equal(flowlog_commit(engine), FLOWLOG_OK);
}

TEST(a_state_does_not_grow_with_the_number_of_commits) {
    const char *path = scratch_path("churn.state");
    off_t sizes[20];
    for (int generation = 0; generation < (int)COUNT_OF(sizes); generation++) {
        FlowlogEngine *engine = start(paths);
        assert_int_equal(load(engine, path, ""), generation > 0);
        replace_generation(engine, generation + 10);
        assert_int_equal(flowlog_size(engine, flowlog_find_relation(engine, "path")), 200);
        assert_int_equal(flowlog_save_state(engine, path, ""), FLOWLOG_OK);
        flowlog_destroy(engine);
        struct stat status;
        assert_int_equal(stat(path, &status), 0);
        sizes[generation] = status.st_size;
    }
    assert_true(sizes[COUNT_OF(sizes) - 1] < sizes[1] + sizes[1] / 4);
}

static bool refuse_change(void *context, const FlowlogValue *row, bool added) {
    (void)context, (void)row, (void)added;
    fail_msg("a change was delivered");
    return false;
}

TEST(mistaken_calls_are_errors) {
    FlowlogEngine *engine = flowlog_create(NULL);
    assert_int_equal(flowlog_load_text(engine, "test.dl", paths), FLOWLOG_OK);
    assert_int_equal(try_change(engine, "-edge a b"), FLOWLOG_ERROR);
    assert_contains(flowlog_messages(engine, false), "the engine is not incremental");
    flowlog_destroy(engine);

    engine = flowlog_create(&(FlowlogOptions){.incremental = true, .skips_changes = true});
    assert_int_equal(flowlog_load_text(engine, "test.dl", paths), FLOWLOG_OK);
    assert_int_equal(flowlog_commit(engine), FLOWLOG_OK);
    assert_int_equal(
        flowlog_scan_changes(engine, flowlog_find_relation(engine, "path"), refuse_change, NULL),
        FLOWLOG_ERROR);
    assert_contains(flowlog_messages(engine, false), "created with skips_changes");
    flowlog_destroy(engine);

    engine = start(paths);
    assert_int_equal(flowlog_save_state(engine, scratch_path("early"), ""), FLOWLOG_ERROR);
    assert_int_equal(try_change(engine, "-path a b"), FLOWLOG_ERROR);
    assert_contains(flowlog_messages(engine, false), "'path' is not an .input relation");
    assert_int_equal(flowlog_load_state(engine, save_cycle(), "one", &(bool){0}), FLOWLOG_ERROR);
    assert_contains(flowlog_messages(engine, false), "has values or facts already");
    commit(engine, "path");
    assert_int_equal(flowlog_save_state(engine, scratch_path("no/folder"), ""), FLOWLOG_ERROR);
    assert_contains(flowlog_messages(engine, false), "folder: error: cannot be written");
    flowlog_destroy(engine);
}

// The sanitized build also shows that nothing leaks.
TEST(any_allocation_may_fail) {
    const char *path = save_cycle();
    const char *copy = scratch_path("copy.state");
    size_t failures = 0;
    for (FlowlogStatus status = FLOWLOG_NO_MEMORY; status != FLOWLOG_OK; failures++) {
        FlowlogEngine *engine = start(paths);
        heap_fail_after(engine->heap, failures + 1);
        status = flowlog_load_state(engine, path, "one", &(bool){0});
        status = status ? status : try_change(engine, "-edge b a");
        status = status ? status : try_change(engine, "+edge b c");
        status = status ? status : flowlog_commit(engine);
        status = status ? status : flowlog_save_state(engine, copy, "two");
        assert_int_not_equal(status, FLOWLOG_ERROR);
        flowlog_destroy(engine);
    }
    assert_true(failures > 100);
}

int run_test_groups(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_commit_tells_its_changes_and_what_it_did),
        cmocka_unit_test(the_last_word_on_a_row_counts),
        cmocka_unit_test(stated_and_derived_rows_outlast_a_removal),
        cmocka_unit_test(an_input_may_be_an_equivalence),
        cmocka_unit_test(a_minimum_that_is_not_monotone_is_recomputed),
        cmocka_unit_test(a_recomputed_relation_keeps_its_layout),
        cmocka_unit_test(records_that_come_later_are_found_too),
        cmocka_unit_test(a_saved_state_goes_on),
        cmocka_unit_test(the_facts_of_another_release_are_kept_and_its_results_are_not),
        cmocka_unit_test(large_sets_of_variants_outlast_saving),
        cmocka_unit_test(a_state_serves_only_its_own_program_and_label),
        cmocka_unit_test(every_flipped_bit_and_every_cut_is_noticed),
        cmocka_unit_test(a_state_does_not_grow_with_the_number_of_commits),
        cmocka_unit_test(mistaken_calls_are_errors),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
