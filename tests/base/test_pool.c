#include "base/pool.h"

#include "base/memory.h"
#include "base/rota.h"
#include "support/testing.h"

#include <sched.h>
#include <stdatomic.h>

enum {
    TASKS = 1000,
    THREADS = 4
};

typedef struct Tally {
    Pool *pool;
    int runs[TASKS];
    atomic_int busy[THREADS];
    atomic_int overlaps;
    size_t failing_task;
} Tally;

static void count_task(void *context, size_t task, unsigned worker) {
    Tally *tally = context;
    if (task == tally->failing_task) {
        heap_fail();
    }
    tally->overlaps += tally->busy[worker]++;
    tally->runs[task]++;
    mem_free(mem_alloc(1, 1));
    tally->busy[worker]--;
}

static void run_tasks(void *context) {
    Tally *tally = context;
    pool_run(tally->pool, TASKS, count_task, tally);
}

TEST(each_task_of_each_batch_runs_once) {
    Tally tally = {.pool = pool_create(THREADS), .failing_task = TASKS};
    assert_int_equal(pool_size(tally.pool), THREADS);
    for (int batch = 0; batch < 50; batch++) {
        run_tasks(&tally);
    }
    pool_destroy(tally.pool);
    for (size_t i = 0; i < TASKS; i++) {
        assert_int_equal(tally.runs[i], 50);
    }
    assert_int_equal(tally.overlaps, 0);
}

TEST(a_failed_allocation_in_a_task_fails_the_caller_and_spares_the_pool) {
    Tally tally = {.pool = pool_create(THREADS), .failing_task = TASKS / 2};
    assert_false(heap_run(heap_current(), run_tasks, &tally));
    tally.failing_task = TASKS;
    assert_true(heap_run(heap_current(), run_tasks, &tally));
    assert_int_equal(tally.runs[TASKS / 2], 1);
    pool_destroy(tally.pool);
}

TEST(each_chore_runs_once_between_the_batches) {
    Tally tally = {.pool = pool_create(THREADS), .failing_task = TASKS};
    Tally chores = tally;
    for (int round = 0; round < 50; round++) {
        pool_assign_chores(tally.pool, TASKS, count_task, &chores);
        run_tasks(&tally);
    }
    pool_finish_chores(tally.pool);
    assert_false(pool_has_chores(tally.pool));
    for (size_t i = 0; i < TASKS; i++) {
        assert_int_equal(tally.runs[i], 50);
        assert_int_equal(chores.runs[i], 50);
    }
    assert_int_equal(chores.overlaps, 0);
    pool_destroy(tally.pool);
}

static void finish_chores(void *pool) {
    pool_finish_chores(pool);
}

TEST(chores_end_without_the_caller_who_then_learns_of_a_failure) {
    Tally chores = {.pool = pool_create(THREADS), .failing_task = TASKS / 2};
    pool_assign_chores(chores.pool, TASKS, count_task, &chores);
    while (pool_has_chores(chores.pool)) {
        sched_yield();
    }
    assert_false(heap_run(heap_current(), finish_chores, chores.pool));
    assert_true(heap_run(heap_current(), finish_chores, chores.pool));
    pool_destroy(chores.pool);
}

TEST(a_worker_takes_its_own_stretch_before_the_others) {
    Rota *rota = rota_create(3);
    rota_fill(rota, 7);
    const size_t expected[] = {3, 4, 5, 6, 0, 1, 2};
    size_t task;
    for (size_t i = 0; i < COUNT_OF(expected); i++) {
        assert_int_equal(rota_left(rota), COUNT_OF(expected) - i);
        assert_true(rota_take(rota, 1, &task));
        assert_int_equal(task, expected[i]);
    }
    assert_false(rota_take(rota, 0, &task));
    mem_free(rota);
}

int run_test_groups(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_task_of_each_batch_runs_once),
        cmocka_unit_test(a_failed_allocation_in_a_task_fails_the_caller_and_spares_the_pool),
        cmocka_unit_test(each_chore_runs_once_between_the_batches),
        cmocka_unit_test(chores_end_without_the_caller_who_then_learns_of_a_failure),
        cmocka_unit_test(a_worker_takes_its_own_stretch_before_the_others),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
