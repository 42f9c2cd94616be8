// A state that is loaded and saved again under its name.
#include "api/engine.h"
#include "base/file.h"
#include "language/fixture.h"

#include <sys/stat.h>
#include <unistd.h>

enum {
    FIRST_ROWS = 100000
};

static FlowlogEngine *start(void) {
    FlowlogEngine *engine = flowlog_create(&(FlowlogOptions){.threads = 1, .incremental = true});
    assert_int_equal(flowlog_load_text(engine, "test.dl",
                                       ".decl given(x: number) .input given\n"
                                       ".decl mixed(x: number, y: number) .output mixed\n"
                                       "mixed(x, x * x * 1664525 bxor x) :- given(x).\n"),
                     FLOWLOG_OK);
    evaluator_hasten(engine->evaluator); // so that this state counts as a large one
    return engine;
}

static FlowlogEngine *resume(const char *path) {
    FlowlogEngine *engine = start();
    bool loaded = false;
    assert_int_equal(flowlog_load_state(engine, path, "", &loaded), FLOWLOG_OK);
    assert_true(loaded);
    return engine;
}

// Ends the engine.
static void add_and_save(FlowlogEngine *engine, FlowlogValue first, size_t count,
                         const char *path) {
    for (FlowlogValue value = first; value < first + count; value++) {
        assert_int_equal(flowlog_insert(engine, flowlog_find_relation(engine, "given"), &value, 1),
                         FLOWLOG_OK);
    }
    assert_int_equal(flowlog_commit(engine), FLOWLOG_OK);
    assert_int_equal(flowlog_save_state(engine, path, ""), FLOWLOG_OK);
    flowlog_destroy(engine);
}

static const char *save_first(const char *name) {
    const char *path = scratch_path(name);
    add_and_save(start(), 0, FIRST_ROWS, path);
    return path;
}

static bool count_row(void *count, const FlowlogValue *row) {
    (void)row;
    ++*(uint64_t *)count;
    return true;
}

// Reads every page, and returns the number of rows beyond the first ones.
static uint64_t count_added(const char *path) {
    FlowlogEngine *engine = resume(path);
    assert_int_equal(flowlog_commit(engine), FLOWLOG_OK);
    uint64_t count = 0;
    assert_int_equal(
        flowlog_scan(engine, flowlog_find_relation(engine, "mixed"), count_row, &count),
        FLOWLOG_OK);
    flowlog_destroy(engine);
    return count - FIRST_ROWS;
}

static struct stat status_of(const char *path) {
    struct stat status;
    assert_int_equal(stat(path, &status), 0);
    return status;
}

TEST(small_changes_are_appended_and_the_file_stays_small) {
    const char *path = save_first("growing");
    off_t first_size = status_of(path).st_size;
    int appended = 0;
    for (uint32_t i = 0; i < 40; i++) {
        struct stat before = status_of(path);
        add_and_save(resume(path), FIRST_ROWS + i, 1, path);
        appended += status_of(path).st_ino == before.st_ino;
        assert_in_range(status_of(path).st_size, first_size, first_size * 13 / 10);
        assert_int_equal(count_added(path), i + 1);
    }
    assert_in_range(appended, 20, 39);
}

TEST(an_unfinished_edition_leaves_the_one_before_it) {
    const char *path = save_first("cut");
    off_t whole = status_of(path).st_size;
    add_and_save(resume(path), FIRST_ROWS, 1, path);
    for (off_t size = status_of(path).st_size - 1; size > whole; size = (whole + size) / 2) {
        assert_int_equal(truncate(path, size), 0);
        assert_int_equal(count_added(path), 0);
    }
    FlowlogEngine *engine = resume(path);
    assert_non_null(strstr(flowlog_messages(engine, false), "was not finished"));
    add_and_save(engine, FIRST_ROWS, 2, path);
    assert_int_equal(count_added(path), 2);
}

TEST(of_two_engines_the_later_to_save_wins) {
    const char *path = save_first("shared");
    FlowlogEngine *later = resume(path);
    add_and_save(resume(path), FIRST_ROWS, 1, path);
    add_and_save(later, FIRST_ROWS + 1, 2, path);
    assert_int_equal(count_added(path), 2);
}

TEST(other_names_of_the_file_keep_their_state) {
    const char *path = save_first("original");
    const char *linked = scratch_path("linked");
    const char *copy = scratch_path("copy");
    add_and_save(resume(path), FIRST_ROWS, 1, path);
    add_and_save(resume(path), FIRST_ROWS + 1, 1, copy);
    assert_int_equal(link(path, linked), 0);
    add_and_save(resume(path), FIRST_ROWS + 1, 2, path);
    assert_int_equal(count_added(linked), 1);
    assert_int_equal(count_added(copy), 2);
    assert_int_equal(count_added(path), 3);
}

int run_test_groups(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(small_changes_are_appended_and_the_file_stays_small),
        cmocka_unit_test(an_unfinished_edition_leaves_the_one_before_it),
        cmocka_unit_test(of_two_engines_the_later_to_save_wins),
        cmocka_unit_test(other_names_of_the_file_keep_their_state),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
