// Set algebra against sorted arrays, under every version of the kernels that this processor runs.
#include "store/set_algebra.h"
#include "store/set_pool.h"
#include "store/set_union.h"
#include "store/shared_sets.h"
#include "support/random.h"
#include "support/testing.h"

#include <string.h>

enum {
    TRIALS = 250
};

typedef struct Bench {
    const Kernels *kernels;
    uint64_t random;
    SetPool pool;
    SetBuffer buffer;
    SetUnion sum;
    U32Vec values[2];
    Set sets[2];
    U32Vec expected;
} Bench;

static void sort_distinct(U32Vec *values) {
    vec_sort(values, compare_u32);
    size_t kept = 0;
    vec_each (value, values) {
        if (kept == 0 || values->items[kept - 1] != *value) {
            values->items[kept++] = *value;
        }
    }
    values->count = kept;
}

// Clusters of any density, near zero, across the bitmap's limit, around the sign, and at the top.
static void draw_values(Bench *bench, U32Vec *values) {
    static const uint32_t starts[] = {0,       0, 0, 0, 5000, (1U << 27) - 900, (1U << 31) - 90,
                                      ~0U - 99};
    static const uint32_t counts[] = {1, 3, 6, 40, 300, 1500};
    static const uint32_t spans[] = {100, 2000, 2000, 100000, ~0U};
    values->count = 0;
    for (uint32_t cluster = random_below(&bench->random, 3); cluster < 3; cluster++) {
        uint32_t start = starts[random_below(&bench->random, COUNT_OF(starts))];
        uint32_t span = spans[random_below(&bench->random, COUNT_OF(spans))];
        uint32_t most = counts[random_below(&bench->random, COUNT_OF(counts))];
        for (uint32_t count = random_below(&bench->random, most + 1); count > 0; count--) {
            vec_push(values, start + random_below(&bench->random, span));
        }
    }
    sort_distinct(values);
}

static void assert_set(const Bench *bench, Set set, const U32Vec *expected) {
    assert_int_equal(set_count(set), expected->count);
    size_t done = 0;
    SetReader reader;
    for (set_read(&reader, set); set_next_run(&reader, bench->kernels); done += reader.count) {
        assert_true(reader.count > 0 && done + reader.count <= expected->count);
        assert_memory_equal(reader.values, expected->items + done, reader.count * sizeof(uint32_t));
    }
    assert_int_equal(done, expected->count);
}

static bool has(const U32Vec *values, uint32_t value) {
    return values->count &&
           bsearch(&value, values->items, values->count, sizeof value, compare_u32);
}

// One set grows a value at a time, and the other is copied from a union.
static void draw_sets(Bench *bench) {
    for (int i = 0; i < 2; i++) {
        set_pool_release(&bench->pool, bench->sets[i]);
        bench->sets[i] = SET_EMPTY;
        draw_values(bench, &bench->values[i]);
    }
    const U32Vec *first = &bench->values[0];
    for (size_t pass = 0; pass < 3; pass++) {
        for (size_t i = pass; i < first->count; i += 3) {
            bench->sets[0] = set_pool_extend(&bench->pool, bench->kernels, bench->sets[0],
                                             set_of(first->items[i]));
        }
    }
    for (size_t i = 2 * bench->values[1].count; i-- > 0;) {
        set_union_add(&bench->sum,
                      set_of(bench->values[1].items[i * 7919 % bench->values[1].count]));
        set_union_add(&bench->sum, set_of(bench->values[1].items[i / 2]));
    }
    bench->sets[1] = set_pool_copy(&bench->pool, bench->kernels, set_union_finish(&bench->sum));
    assert_set(bench, bench->sets[0], &bench->values[0]);
    assert_set(bench, bench->sets[1], &bench->values[1]);
}

static void run_trials(void (*check)(Bench *bench, int side)) {
    for (size_t version = 0; kernels_supported(version); version++) {
        Bench bench = {.kernels = kernels_supported(version), .random = 1};
        bench.sum.kernels = bench.kernels;
        for (int trial = 0; trial < TRIALS; trial++) {
            draw_sets(&bench);
            check(&bench, 0);
            check(&bench, 1);
        }
        for (int i = 0; i < 2; i++) {
            set_pool_release(&bench.pool, bench.sets[i]);
            vec_free(&bench.values[i]);
        }
        assert_int_equal(bench.pool.outside_bytes, 0);
        set_pool_free(&bench.pool);
        set_buffer_free(&bench.buffer);
        set_union_free(&bench.sum);
        vec_free(&bench.expected);
    }
}

static void check_intersection_and_difference(Bench *bench, int side) {
    Set left = bench->sets[side];
    Set right = bench->sets[!side];
    for (int members = 0; members < 2; members++) {
        bench->expected.count = 0;
        vec_each (value, &bench->values[side]) {
            assert_int_equal(set_contains(right, *value), has(&bench->values[!side], *value));
            if (has(&bench->values[!side], *value) == members) {
                vec_push(&bench->expected, *value);
            }
        }
        Set result =
            (members ? set_intersect : set_subtract)(bench->kernels, left, right, &bench->buffer);
        assert_set(bench, result, &bench->expected);
    }
    assert_int_equal(set_overlaps(bench->kernels, left, right), bench->expected.count > 0);
}

static void check_ranges(Bench *bench, int side) {
    const U32Vec *values = &bench->values[side];
    uint32_t bounds[2] = {0, ~0U};
    for (int i = 0; i < 2 && values->count; i++) {
        bounds[i] = values->items[random_below(&bench->random, (uint32_t)values->count)] + side;
    }
    bench->expected.count = 0;
    vec_each (value, values) {
        if (*value - bounds[0] <= bounds[1] - bounds[0]) {
            vec_push(&bench->expected, *value);
        }
    }
    assert_set(bench,
               set_between(bench->kernels, bench->sets[side], bounds[0], bounds[1], &bench->buffer),
               &bench->expected);
    size_t total = 0;
    for (size_t part = 0; part < 7; part++) {
        Set piece = set_part(bench->kernels, bench->sets[side], part, 7, &bench->buffer);
        total += set_count(piece);
        set_union_add(&bench->sum, piece);
    }
    assert_int_equal(total, values->count);
    assert_set(bench, set_union_finish(&bench->sum), values);
}

// The union is made in two ways, which may give an array and blocks.
static void check_union_and_sharing(Bench *bench, int side) {
    const Kernels *kernels = bench->kernels;
    bench->expected.count = 0;
    for (int i = 0; i < 2; i++) {
        vec_append(&bench->expected, bench->values[i].items, bench->values[i].count);
        set_union_add(&bench->sum, bench->sets[i ^ side]);
    }
    sort_distinct(&bench->expected);
    Set united = set_union_finish(&bench->sum);
    Set added = set_subtract(kernels, bench->sets[!side], bench->sets[side], &bench->buffer);
    Set grown = set_pool_copy(&bench->pool, kernels, bench->sets[side]);
    grown = set_pool_extend(&bench->pool, kernels, grown, added);
    assert_set(bench, united, &bench->expected);
    assert_set(bench, grown, &bench->expected);
    assert_int_equal(set_hash(united), set_hash(grown));
    assert_int_equal(set_equals(kernels, grown, bench->sets[side]), added == SET_EMPTY);
    SharedSets shared = {0};
    shared_sets_reserve(&shared, 0);
    Set stored = shared_sets_add(&shared, kernels, united);
    assert_int_equal(stored, shared_sets_add(&shared, kernels, grown));
    shared_sets_add(&shared, kernels, added);
    shared_sets_mark(stored);
    shared_sets_sweep(&shared);
    assert_int_equal(shared.count, set_has_body(stored));
    assert_set(bench, stored, &bench->expected);
    shared_sets_free(&shared);
    set_pool_release(&bench->pool, grown);
}

TEST(intersections_and_differences) {
    run_trials(check_intersection_and_difference);
}

TEST(ranges_and_parts) {
    run_trials(check_ranges);
}

TEST(equal_unions_are_stored_once) {
    run_trials(check_union_and_sharing);
}

TEST(a_few_values_are_sorted_without_repeats) {
    uint64_t random = 1;
    for (size_t version = 0; kernels_supported(version); version++) {
        for (size_t count = 0; count <= FEW_VALUES; count++) {
            U32Vec values = {0};
            U32Vec expected = {0};
            for (size_t i = 0; i < count; i++) {
                vec_push(&values, random_below(&random, count % 2 ? 40 : 100000) * 0x9e3779b1U);
            }
            vec_append(&expected, values.items, count);
            sort_distinct(&expected);
            assert_int_equal(kernels_supported(version)->sort_few(values.items, count),
                             expected.count);
            for (size_t i = 0; i < count && i < expected.count; i++) {
                assert_int_equal(values.items[i], expected.items[i]);
            }
            vec_free(&values);
            vec_free(&expected);
        }
    }
}

TEST(the_last_kernels_are_the_scalar_ones) {
    size_t count = 0;
    while (kernels_supported(count)) {
        count++;
    }
    assert_ptr_equal(kernels_supported(count - 1), &scalar_kernels);
}

int run_test_groups(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(intersections_and_differences),
        cmocka_unit_test(ranges_and_parts),
        cmocka_unit_test(equal_unions_are_stored_once),
        cmocka_unit_test(a_few_values_are_sorted_without_repeats),
        cmocka_unit_test(the_last_kernels_are_the_scalar_ones),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
