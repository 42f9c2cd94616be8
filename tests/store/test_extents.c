// Tables, merges and derived indexes, on inputs that are large enough to be shared among threads.
#include "base/map.h"
#include "store/extent.h"
#include "support/random.h"
#include "support/testing.h"

enum {
    ARITY = 3
};

typedef struct Model {
    Pool *pool;
    Store *store;
    Extent extent;
    Map tuples;
    size_t matches;
} Model;

static Model model_create(unsigned threads) {
    Model model = {.pool = pool_create(threads)};
    model.store = store_create(model.pool, kernels_supported(0));
    model.extent = extent_empty(sink_create(model.store), ARITY);
    return model;
}

static void model_free(Model *model) {
    extent_free(&model->extent);
    sink_destroy(model->extent.sink);
    store_destroy(model->store);
    pool_destroy(model->pool);
    map_free(&model->tuples);
}

static uint64_t pack(const uint32_t *tuple) {
    return (uint64_t)tuple[0] << 40 | (uint64_t)tuple[1] << 20 | tuple[2];
}

static void add(Model *model, uint32_t first, uint32_t second, uint32_t third) {
    uint32_t tuple[] = {first, second, third};
    extent_list(&model->extent, tuple, 1);
    map_add(&model->tuples, pack(tuple));
}

static bool match(void *context, const uint32_t *tuple) {
    Model *model = context;
    model->matches += map_find(&model->tuples, pack(tuple)) != NULL;
    return true;
}

static void assert_every_layout_agrees(Model *model) {
    for (uint32_t value = 0; value < ARITY; value++) {
        Layout layout = layout_over(columns_below(ARITY), value);
        const Table *table = extent_index(&model->extent, layout, true, NULL)->table;
        model->matches = 0;
        convert_to_tuples(table, layout, match, model);
        assert_int_equal(model->matches, model->tuples.count);
        assert_int_equal(table->tuples, model->tuples.count);
        for (uint32_t row = 0; row < table->count; row++) {
            assert_int_equal(table_find(table, table_row(table, row)), row);
        }
    }
}

TEST(facts_that_come_in_two_loads_are_in_every_layout) {
    for (unsigned threads = 1; threads <= 4; threads += 3) {
        Model model = model_create(threads);
        uint64_t random = threads;
        for (int load = 0; load < 2; load++) {
            for (int i = 0; i < (load ? 20000 : 140000); i++) {
                add(&model, random_below(&random, 3000), random_below(&random, 1 + i % 40),
                    random_below(&random, i % 2 ? 30 : 1000000));
            }
            assert_every_layout_agrees(&model);
        }
        model_free(&model);
    }
}

TEST(equal_sets_take_the_memory_of_one) {
    Model model = model_create(2);
    for (uint32_t key = 0; key < 400; key++) {
        for (uint32_t value = 0; value < 300; value++) {
            add(&model, key, 0, value * 1000 + key % 3);
        }
    }
    const Table *table = extent_settle(&model.extent, 2)->table;
    assert_int_equal(model.store->shared.count, 3);
    assert_true(table_bytes(table) + model.store->shared.bytes < model.tuples.count / 2);
    assert_every_layout_agrees(&model);
    model_free(&model);
}

TEST(a_grouping_lists_the_rows_of_each_key) {
    Model model = model_create(2);
    for (uint32_t i = 0; i < 30000; i++) {
        add(&model, i % 100, i, 7);
    }
    Index *index = extent_settle(&model.extent, 2);
    const Table *groups = extent_grouping(&model.extent, index, column_bit(0));
    assert_int_equal(groups->count, 100);
    assert_int_equal(groups->tuples, 30000);
    for (uint32_t row = 0; row < index->table->count; row++) {
        assert_true(set_contains(table_get(groups, table_row(index->table, row)), row));
    }
    model_free(&model);
}

TEST(a_grouping_on_the_value_column_follows_rows_that_grow) {
    Model model = model_create(2);
    for (uint32_t i = 0; i < 3000; i++) {
        add(&model, i % 10, i, i % 7);
    }
    Index *index = extent_settle(&model.extent, 2);
    Columns columns = column_bit(0) | column_bit(2);
    assert_int_equal(extent_grouping(&model.extent, index, columns)->count, 70);
    Table *added = table_create(model.store, 2);
    convert_tuples(model.extent.sink, (uint32_t[]){3, 13, 99, 3, 5000, 99}, 2, ARITY,
                   (Destination){index->table, index->layout, added});
    extent_absorb(&model.extent, added);
    uint32_t digest = grouping_digest((uint32_t[]){3, 99}, 2);
    Set rows = table_get(extent_grouping(&model.extent, index, columns), &digest);
    assert_int_equal(set_count(rows), 2);
    table_index(index->table);
    assert_true(set_contains(rows, table_find(index->table, (uint32_t[]){3, 13})));
    assert_true(set_contains(rows, table_find(index->table, (uint32_t[]){3, 5000})));
    table_destroy(added);
    model_free(&model);
}

TEST(a_sample_tells_how_many_values_a_column_has) {
    Model model = model_create(1);
    for (uint32_t i = 0; i < 40000; i++) {
        add(&model, i / 4, i % 50, i);
    }
    Sample *sample = extent_sample(&model.extent);
    assert_in_range((uintmax_t)sample_spread(sample, column_bit(0)).distinct, 5000, 20000);
    assert_in_range((uintmax_t)sample_spread(sample, column_bit(1)).distinct, 50, 55);
    assert_in_range((uintmax_t)sample_spread(sample, column_bit(2)).distinct, 35000, 40000);
    model_free(&model);
}

int run_test_groups(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(facts_that_come_in_two_loads_are_in_every_layout),
        cmocka_unit_test(equal_sets_take_the_memory_of_one),
        cmocka_unit_test(a_grouping_lists_the_rows_of_each_key),
        cmocka_unit_test(a_grouping_on_the_value_column_follows_rows_that_grow),
        cmocka_unit_test(a_sample_tells_how_many_values_a_column_has),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
