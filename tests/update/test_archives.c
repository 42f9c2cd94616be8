// Archives of hundreds of pages, on several threads, against tables that are made afresh.
#include "state/transfer.h"
#include "store/set_algebra.h"
#include "support/random.h"
#include "support/testing.h"
#include "update/selection.h"

enum {
    KEYS = 90000,
    VALUES = 1 << 20
};

// A key's set has the values from `start` on. Without any, there is no row.
typedef struct Span {
    uint32_t start;
    uint32_t count;
} Span;

typedef struct World {
    Pool *pool;
    Store *store;
    Vault vault;
    Archive archive;
    Span *spans;
    uint64_t random;
} World;

// Sets are inline, listed in their pages or shelved, and some large ones recur.
static Span random_span(World *world) {
    static const uint32_t counts[] = {0, 1, 1, 1, 1, 2, 2, 3, 5, 20};
    if (random_chance(&world->random, 1)) {
        return (Span){random_below(&world->random, 40) * 30, 60};
    }
    return (Span){random_below(&world->random, VALUES),
                  counts[random_below(&world->random, COUNT_OF(counts))]};
}

// The spans' values, without those of the others unless they are NULL.
static Table *make_table(const World *world, const Span *spans, const Span *others) {
    Table *table = archive_table(&world->archive);
    Worker *worker = world->store->workers;
    shared_sets_reserve(&world->store->shared, KEYS / SET_LARGE);
    for (uint32_t key = 0; key < KEYS; key++) {
        for (uint32_t value = spans[key].start; value < spans[key].start + spans[key].count;
             value++) {
            if (!others || value - others[key].start >= others[key].count) {
                set_union_add(&worker->sum, set_of(value));
            }
        }
        Set set = set_union_finish(&worker->sum);
        if (set != SET_EMPTY) {
            table_append(table, &key, table_adopt(table, worker, set));
        }
    }
    table_count_tuples(table);
    return table;
}

// Destroys both.
static void expect_rows(Table *actual, Table *expected) {
    assert_int_equal(actual->count, expected->count);
    assert_int_equal(actual->tuples, expected->tuples);
    for (size_t i = 0; i < actual->count; i++) {
        assert_int_equal(*table_row(actual, i), *table_row(expected, i));
        assert_true(
            set_equals(actual->store->kernels, table_set(actual, i), table_set(expected, i)));
    }
    table_destroy(actual);
    table_destroy(expected);
}

static void expect_archive(const Archive *archive, Table *expected) {
    assert_int_equal(archive->rows, expected->count);
    assert_int_equal(archive->tuples, expected->tuples);
    Table *actual = archive_table(archive);
    archive_unpack(archive, actual);
    expect_rows(actual, expected);
}

static void open_world(World *world) {
    *world = (World){.pool = pool_create(3), .spans = mem_zalloc(KEYS, sizeof(Span))};
    world->store = store_create(world->pool, kernels_supported(0));
    vault_open(&world->vault, world->store, NULL);
    world->archive = archive_empty((Shape){&world->vault, layout_over(columns_below(2), 1), NULL});
    for (uint32_t key = 10; key < KEYS - 10; key++) {
        world->spans[key] = random_span(world);
    }
    Table *table = make_table(world, world->spans, NULL);
    archive_fill(&world->archive, table);
    table_destroy(table);
}

static void close_world(World *world) {
    assert_false(world->vault.is_damaged);
    archive_clear(&world->archive);
    vault_close(&world->vault);
    store_destroy(world->store);
    pool_destroy(world->pool);
    mem_free(world->spans);
}

// Gives every `step`-th key from `first` to `end` another span, or none. Returns the old spans.
static Span *change_spans(World *world, uint32_t first, uint32_t end, uint32_t step, bool removes) {
    Span *before = memcpy(mem_alloc(KEYS, sizeof(Span)), world->spans, KEYS * sizeof(Span));
    for (uint32_t key = first; key < end; key += step) {
        Span span = random_span(world);
        span.start = key % 2 ? span.start : before[key].start + 1;
        world->spans[key] = removes ? (Span){0} : (Span){span.start, span.count + 1};
    }
    return before;
}

// Does so in the archive too. Returns how many pages are new.
static size_t replace(World *world, uint32_t first, uint32_t end, uint32_t step, bool removes) {
    Span *before = change_spans(world, first, end, step, removes);
    Archive old = archive_copy(&world->archive);
    Archive added;
    Archive removed;
    Table *table = make_table(world, world->spans, NULL);
    assert_true(archive_replace(&world->archive, table, UINT64_MAX, &added, &removed));
    expect_archive(&world->archive, table);
    expect_archive(&added, make_table(world, world->spans, before));
    expect_archive(&removed, make_table(world, before, world->spans));
    archive_clear(&added);
    archive_clear(&removed);
    size_t new_pages = 0;
    vec_each (page, &world->archive.pages) {
        new_pages += (*page)->references == 1;
    }
    archive_clear(&old);
    mem_free(before);
    return new_pages;
}

TEST(a_replacement_tells_the_differences_and_keeps_the_other_pages) {
    World world;
    open_world(&world);
    assert_true(world.archive.pages.count > 128);
    assert_int_equal(replace(&world, 0, 0, 1, false), 0);
    assert_int_equal(replace(&world, 0, 1, 1, false), 1);
    assert_int_equal(replace(&world, KEYS - 1, KEYS, 1, false), 1);
    assert_in_range(replace(&world, 20000, 70000, 1, true), 0, 2);
    assert_in_range(replace(&world, 30000, 60000, 1, false), 30, 100);
    replace(&world, 0, KEYS, 7, false);
    assert_int_equal(replace(&world, 0, KEYS, 1, true), 0);
    assert_int_equal(replace(&world, 0, KEYS, 900, false), 1);
    close_world(&world);
}

// Returns whether a replacement with room for a thousand differences tells them.
static bool compares(World *world, uint32_t end, uint32_t step, bool removes) {
    mem_free(change_spans(world, 0, end, step, removes));
    Archive added;
    Archive removed;
    Table *table = make_table(world, world->spans, NULL);
    bool is_compared = archive_replace(&world->archive, table, 1000, &added, &removed);
    expect_archive(&world->archive, table);
    assert_int_equal(added.rows + removed.rows > 0, is_compared);
    archive_clear(&added);
    archive_clear(&removed);
    return is_compared;
}

TEST(a_replacement_stops_comparing_when_it_expects_too_many_differences) {
    World world;
    open_world(&world);
    assert_true(compares(&world, 450, 1, false));
    assert_true(compares(&world, KEYS, 300, false));
    assert_false(compares(&world, KEYS, 100, false));
    assert_false(compares(&world, 3000, 1, true));
    close_world(&world);
}

// Returns the rows that the selection gets for the multiples of the steps, of which zero means any.
static Table *select_multiples(World *world, Locators *locators, const uint32_t *steps,
                               uint64_t *cost) {
    Arena arena = {0};
    Selection selection = {&world->archive, .arena = &arena, .locators = locators};
    SetUnion *sum = &world->store->workers->sum;
    for (size_t i = 0; i < 2; i++) {
        for (uint32_t value = 0; steps[i] > 0 && value < (i ? VALUES : KEYS); value += steps[i]) {
            set_union_add(sum, set_of(value));
        }
        if (steps[i] > 0) {
            selection.domains[i] = arena_new(&arena, Domain);
            domain_narrow(selection.domains[i], &world->vault, set_union_finish(sum));
        }
    }
    Table *rows = archive_table(&world->archive);
    *cost = selection_cost(&selection, UINT64_MAX);
    assert_true(*cost > 0);
    selection_run(&selection, rows, &(Budget){.free_work = UINT64_MAX});
    arena_free(&arena);
    return rows;
}

// Returns what the selection was expected to cost.
static uint64_t expect_selection(World *world, Locators *locators, const uint32_t *steps) {
    uint64_t cost;
    Table *rows = select_multiples(world, locators, steps, &cost);
    size_t next = 0;
    for (uint32_t key = 0; key < KEYS; key += steps[0] ? steps[0] : 1) {
        Span span = world->spans[key];
        bool is_selected = false;
        for (uint32_t value = span.start; value < span.start + span.count; value++) {
            if (steps[1] == 0 || value % steps[1] == 0) {
                assert_true(next < rows->count && *table_row(rows, next) == key);
                assert_true(set_contains(table_set(rows, next), value));
                is_selected = true;
            }
        }
        next += is_selected;
    }
    assert_int_equal(next, rows->count);
    table_destroy(rows);
    return cost;
}

// The later rounds have an index of the sets' values, which some pages have left.
TEST(selections_get_the_rows_that_have_wanted_values) {
    static const uint32_t steps[][2] = {{0, 1009}, {0, VALUES}, {97, 0}, {2, 4001}, {3, 5}};
    World world;
    open_world(&world);
    Locators locators = {0};
    for (uint32_t round = 0; round < 16; round++) {
        for (size_t i = 0; i < COUNT_OF(steps); i++) {
            expect_selection(&world, &locators, steps[i]);
        }
        if (round % 7 == 0) {
            replace(&world, round, KEYS, 9001, false);
        }
    }
    assert_true(locator_is_built(locators_get(&locators, &world.archive, 1)));
    locators_free(&locators);
    close_world(&world);
}

// Rows come, go and change in every page, and the first of each round gets a wanted value.
TEST(an_index_outlasts_the_edits_of_its_pages) {
    static const uint32_t steps[] = {0, 10007};
    World world;
    open_world(&world);
    Locators locators = {0};
    while (!locator_is_built(locators_get(&locators, &world.archive, 1))) {
        // The large sets of the odd keys are still on the shelf when the index is built.
        expect_selection(&world, &locators, (uint32_t[]){2, steps[1]});
    }
    for (uint32_t round = 0; round < 12; round++) {
        uint32_t first = 1000 * round;
        Span *before = change_spans(&world, first, KEYS, 401, round % 3 == 0);
        world.spans[first] = (Span){steps[1] * round, 2};
        Table *removed = make_table(&world, before, world.spans);
        archive_remove(&world.archive, removed);
        table_destroy(removed);
        Table *added = make_table(&world, world.spans, before);
        archive_add(&world.archive, added);
        table_destroy(added);
        mem_free(before);
        assert_in_range(expect_selection(&world, &locators, steps), 1, KEYS / 2);
    }
    locators_free(&locators);
    close_world(&world);
}

int run_test_groups(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_replacement_tells_the_differences_and_keeps_the_other_pages),
        cmocka_unit_test(a_replacement_stops_comparing_when_it_expects_too_many_differences),
        cmocka_unit_test(selections_get_the_rows_that_have_wanted_values),
        cmocka_unit_test(an_index_outlasts_the_edits_of_its_pages)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
