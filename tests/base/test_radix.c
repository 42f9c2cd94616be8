#include "base/radix.h"
#include "support/random.h"
#include "support/testing.h"

#include <stdlib.h>
#include <string.h>

// The word after the key is the record's first position, so that this order is the stable one.
static int compare_records(const void *left, const void *right, void *stride) {
    return compare_words(left, right, *(const size_t *)stride);
}

static void check_sorting(uint64_t *random, size_t count, size_t width) {
    static const uint32_t bounds[] = {1, 3, 70, 5000, UINT32_MAX};
    size_t stride = width + 1;
    uint32_t *records = mem_alloc(count, stride * sizeof *records);
    for (size_t column = 0; column < stride; column++) {
        uint32_t bound = bounds[random_below(random, COUNT_OF(bounds))];
        for (size_t i = 0; i < count; i++) {
            records[i * stride + column] =
                column < width ? random_below(random, bound) : (uint32_t)i;
        }
    }
    size_t bytes = count * stride * sizeof *records;
    uint32_t *expected = memcpy(mem_alloc(bytes, 1), records, bytes);
    qsort_r(expected, count, stride * sizeof *records, compare_records, &stride);
    sort_records(records, count, stride, width);
    assert_memory_equal(records, expected, bytes);
    mem_free(records);
    mem_free(expected);
}

TEST(records_of_any_width_are_sorted_and_equal_ones_keep_their_order) {
    uint64_t random = 1;
    for (size_t width = 1; width <= 8; width++) {
        for (size_t count = 1; count < 10000; count = count * 3 / 2 + 1) {
            check_sorting(&random, count, width);
        }
    }
}

int run_test_groups(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(records_of_any_width_are_sorted_and_equal_ones_keep_their_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
