#include "base/pool.h"
#include "language/fixture.h"
#include "value/values.h"

#include <stdio.h>
#include <string.h>

enum {
    THREADS = 4,
    COUNT = 20000
};

typedef struct Race {
    Values *values;
    Type type;
    Value records[THREADS][COUNT];
    size_t misreadings[THREADS];
} Race;

// Each task makes the same symbols and records from a different start, and reads them back at once.
static void make_values(void *context, size_t task, unsigned worker) {
    (void)worker;
    Race *race = context;
    for (Value step = 0; step < COUNT; step++) {
        Value number = (step + (Value)task * 100) % COUNT;
        char name[16];
        int length = snprintf(name, sizeof name, "s%u", number);
        Value fields[] = {values_symbol(race->values, name, (size_t)length), number};
        Value record = values_pack(race->values, &race->type, fields);
        const Value *read = values_unpack(race->values, &race->type, record);
        race->misreadings[task] +=
            read[1] != number || strcmp(values_symbol_text(race->values, read[0], NULL), name) != 0;
        race->records[task][number] = record;
    }
}

TEST(threads_agree_on_dense_ids) {
    static Race race = {.type = {.kind = TYPE_RECORD, .width = 2}};
    race.values = values_create();
    values_add_table(race.values, &race.type);
    Pool *pool = pool_create(THREADS);
    pool_run(pool, THREADS, make_values, &race);
    pool_destroy(pool);
    for (size_t task = 0; task < THREADS; task++) {
        assert_int_equal(race.misreadings[task], 0);
        assert_memory_equal(race.records[task], race.records[0], sizeof race.records[0]);
    }
    assert_int_equal(values_symbol_count(race.values), COUNT);
    assert_true(values_has(race.values, &race.type, COUNT));
    assert_false(values_has(race.values, &race.type, COUNT + 1));
    assert_int_equal(values_find(race.values, &race.type, (Value[]){0, COUNT}), VALUE_NIL);
    values_destroy(race.values);
}

TEST(a_record_that_was_restored_twice_can_be_compared) {
    const Type *fields[] = {type_primitive(TYPE_NUMBER)};
    Branch branch = {.fields = fields, .field_count = 1};
    Type type = {.kind = TYPE_RECORD, .branches = &branch, .branch_count = 1, .width = 1};
    Values *values = values_create();
    values_add_table(values, &type);
    values_record_room(values, &type, 2);
    *values_record_place(values, &type, 1) = *values_record_place(values, &type, 2) = 7;
    values_restored(values, &type, 2);
    assert_true(value_compare(values, &type, 1, 2) < 0);
    assert_true(value_compare(values, &type, 2, 1) > 0);
    values_destroy(values);
}

TEST(results_do_not_depend_on_the_threads) {
    static const char program[] =
        ".type Pair = [name: symbol, n: number] .decl made(p: Pair)\n"
        ".decl n(x: number) n(range(0, 30000)).\n"
        "made([cat(\"s\", to_string(x * 7919 % 30011)), x]) :- n(x).\n"
        ".decl out(key: number, p: Pair) choice-domain key out(x % 50, p) :- made(p), p = [_, x].";
    const char *alone =
        format("%s", outcome_in(flowlog_create(&(FlowlogOptions){.threads = 1}), program));
    assert_contains(alone, "0 [s0, 0]; 1 [s1");
    assert_string_equal(outcome_in(flowlog_create(&(FlowlogOptions){.threads = 4}), program),
                        alone);
}

int run_test_groups(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(threads_agree_on_dense_ids),
        cmocka_unit_test(a_record_that_was_restored_twice_can_be_compared),
        cmocka_unit_test(results_do_not_depend_on_the_threads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
