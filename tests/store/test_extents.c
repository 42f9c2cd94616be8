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

static size_t count_groups(const Grouping *grouping) {
    size_t count = 0;
    for (uint32_t i = 0; i < grouping->shard_count; i++) {
        count += grouping->shards[i].group_count;
    }
    return count;
}

// Checks that the groups of the first column's values below `end` have just their rows, in order.
static void assert_groups_agree(const Grouping *grouping, const Table *table, uint32_t end) {
    size_t rows = 0;
    for (uint32_t value = 0; value < end; value++) {
        GroupView group;
        group_view(grouping_find(grouping, grouping_digest(&value, 1)), &group);
        for (uint32_t i = 0; i < group.count; i++) {
            assert_int_equal(*table_row(table, group.rows[i]), value);
            assert_true(i == 0 || group.rows[i - 1] < group.rows[i]);
        }
        rows += group.count;
    }
    assert_int_equal(rows, table->count);
}

// The groups are of all sizes, and the grouping starts too small to be shared among threads.
TEST(a_grouping_lists_the_rows_of_each_key_as_its_table_grows) {
    for (unsigned threads = 1; threads <= 3; threads += 2) {
        Model model = model_create(threads);
        Index *index = extent_settle(&model.extent, 2);
        uint64_t random = threads;
        for (uint32_t count = 10, serial = 0; count <= 100000; count *= 10) {
            U32Vec tuples = {0};
            for (uint32_t i = 0; i < count; i++) {
                uint32_t key = random_below(&random, 1 + (count >> i % 16));
                vec_append(&tuples, ((uint32_t[]){key, serial++, 7}), ARITY);
            }
            convert_tuples(model.extent.sink, tuples.items, count, ARITY,
                           (Destination){index->table, index->layout, NULL});
            vec_free(&tuples);
            assert_groups_agree(extent_grouping(&model.extent, index, column_bit(0)), index->table,
                                2 * count);
        }
        model_free(&model);
    }
}

TEST(a_shard_keeps_its_groups_while_it_gives_back_old_buckets) {
    Shard shard = {0};
    shard_open(&shard, 1, 200000);
    for (uint32_t row = 0; row < 300000; row++) {
        shard_add(&shard, &(ShardEntry){grouping_digest(&row, 1), row}, 1);
    }
    for (uint32_t row = 0; row < 310000; row++) {
        GroupView group;
        group_view(shard_find(&shard, grouping_digest(&row, 1)), &group);
        assert_int_equal(group.count, row < 300000);
        assert_true(group.count == 0 || group.rows[0] == row);
    }
    shard_close(&shard);
}

TEST(an_extent_sheds_only_what_has_gone_unused) {
    Model model = model_create(2);
    model.store->scale_shift = 10;
    for (uint32_t i = 0; i < 5000; i++) {
        add(&model, i, i % 700, i % 900);
    }
    Index *primary = extent_settle(&model.extent, 2);
    Layout used = layout_over(columns_below(ARITY), 0);
    Layout unused = layout_over(columns_below(ARITY), 1);
    extent_index(&model.extent, unused, true, NULL);
    const Grouping *idle = extent_grouping(&model.extent, primary, column_bit(0));
    const Grouping *busy = NULL;
    for (int round = 0; round < 2; round++) {
        assert_non_null(extent_find(&model.extent, unused));
        extent_index(&model.extent, used, true, NULL);
        busy = extent_grouping(&model.extent, primary, column_bit(1));
        extent_shed(&model.extent, true);
    }
    assert_null(extent_find(&model.extent, unused));
    assert_non_null(extent_find(&model.extent, used)->table->slots);
    assert_int_equal(grouping_bytes(idle), 0);
    assert_int_equal(count_groups(busy), 700);
    assert_groups_agree(extent_grouping(&model.extent, primary, column_bit(0)), primary->table,
                        5000);
    assert_every_layout_agrees(&model);
    model_free(&model);
}

// Rows in the order of one table's hashes must not crowd into a part of another's slots.
TEST(tables_order_their_slots_independently) {
    Model model = model_create(1);
    Table *one = table_create(model.store, 2);
    Table *other = table_create(model.store, 2);
    size_t parts[2][2] = {{0}};
    for (uint32_t i = 0; i < 4000; i++) {
        uint32_t key[] = {i / 50, i % 50};
        parts[hash_part(table_hash(one, key), 2)][hash_part(table_hash(other, key), 2)]++;
    }
    assert_in_range(parts[0][0], 800, 1200);
    assert_in_range(parts[0][1], 800, 1200);
    table_destroy(one);
    table_destroy(other);
    model_free(&model);
}

TEST(a_grouping_on_the_value_column_follows_rows_that_grow) {
    Model model = model_create(2);
    for (uint32_t i = 0; i < 3000; i++) {
        add(&model, i % 10, i, i % 7);
    }
    Index *index = extent_settle(&model.extent, 2);
    Columns columns = column_bit(0) | column_bit(2);
    assert_int_equal(count_groups(extent_grouping(&model.extent, index, columns)), 70);
    Table *added = table_create(model.store, 2);
    convert_tuples(model.extent.sink, (uint32_t[]){3, 13, 99, 3, 5000, 99}, 2, ARITY,
                   (Destination){index->table, index->layout, added});
    extent_absorb(&model.extent, added);
    extent_absorb(&model.extent, added); // a repeat adds nothing
    uint32_t digest = grouping_digest((uint32_t[]){3, 99}, 2);
    GroupView group;
    group_view(grouping_find(extent_grouping(&model.extent, index, columns), digest), &group);
    assert_int_equal(group.count, 2);
    table_index(index->table);
    assert_int_equal(group.rows[0], table_find(index->table, (uint32_t[]){3, 13}));
    assert_int_equal(group.rows[1], table_find(index->table, (uint32_t[]){3, 5000}));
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
        cmocka_unit_test(a_grouping_lists_the_rows_of_each_key_as_its_table_grows),
        cmocka_unit_test(a_shard_keeps_its_groups_while_it_gives_back_old_buckets),
        cmocka_unit_test(an_extent_sheds_only_what_has_gone_unused),
        cmocka_unit_test(tables_order_their_slots_independently),
        cmocka_unit_test(a_grouping_on_the_value_column_follows_rows_that_grow),
        cmocka_unit_test(a_sample_tells_how_many_values_a_column_has),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
