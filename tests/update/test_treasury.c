// How a commit shares out its time. The times are made up, and far longer than any test.
#include "support/testing.h"
#include "update/treasury.h"

#define HOUR ((uint64_t)3600 * 1000 * 1000 * 1000)

// For a stratum that takes 100 hours, in whole hours.
static uint64_t allowance(const Treasury *treasury) {
    Budget budget = treasury_grant(treasury, 100 * HOUR, 0);
    return (budget.deadline - budget.start + HOUR / 2) / HOUR;
}

TEST(a_repair_may_spend_what_the_commit_has_saved) {
    Treasury treasury = {0};
    treasury_open(&treasury, 300 * HOUR);
    assert_int_equal(allowance(&treasury), 30);
    treasury_pass(&treasury, 50 * HOUR, 50 * HOUR);
    assert_int_equal(allowance(&treasury), 75);
    treasury_pass(&treasury, 150 * HOUR, 150 * HOUR);
    assert_int_equal(allowance(&treasury), 100);
}

TEST(a_commit_that_has_wasted_its_head_start_turns_thrifty) {
    Treasury treasury = {0};
    treasury_open(&treasury, 300 * HOUR);
    treasury_pass(&treasury, 290 * HOUR, 0);
    treasury.wasted = 29 * HOUR;
    assert_int_equal(allowance(&treasury), 10);
    uint64_t free_work = treasury_grant(&treasury, 0, 0).free_work;
    treasury.wasted = 31 * HOUR;
    assert_int_equal(allowance(&treasury), 2);
    assert_in_range(treasury_grant(&treasury, 0, 0).free_work, 1, free_work / 10);
}

TEST(a_small_program_has_fewer_free_rows) {
    Treasury large = {0};
    Treasury small = {0};
    treasury_open(&large, HOUR);
    treasury_open(&small, 0);
    assert_in_range(treasury_grant(&small, 0, 0).free_work, 1000,
                    treasury_grant(&large, 0, 0).free_work / 10);
}

int run_test_groups(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_repair_may_spend_what_the_commit_has_saved),
        cmocka_unit_test(a_commit_that_has_wasted_its_head_start_turns_thrifty),
        cmocka_unit_test(a_small_program_has_fewer_free_rows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
