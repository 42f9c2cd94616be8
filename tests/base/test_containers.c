#include "base/interner.h"
#include "base/map.h"
#include "base/vec.h"
#include "support/testing.h"

#include <stdio.h>

TEST(an_empty_vector_allows_everything) {
    U32Vec numbers = {0};
    vec_each (number, &numbers) {
        fail();
    }
    vec_sort(&numbers, compare_u32);
    vec_append(&numbers, NULL, 0);
    vec_resize(&numbers, 0);
    assert_null(numbers.items);
    vec_free(&numbers);
}

TEST(a_vector_grows_and_keeps_its_items) {
    U32Vec numbers = {0};
    vec_push(&numbers, 0);
    for (int i = 0; i < 1000; i++) {
        vec_push(&numbers, vec_last(&numbers) + 1);
    }
    uint32_t expected = 0;
    vec_each (number, &numbers) {
        assert_int_equal(*number, expected++);
    }
    assert_int_equal(vec_pop(&numbers), 1000);
    vec_resize(&numbers, 2);
    vec_resize(&numbers, 4);
    static const uint32_t more[] = {UINT32_MAX, 7};
    vec_append(&numbers, more, 2);
    vec_sort(&numbers, compare_u32);
    static const uint32_t sorted[] = {0, 0, 0, 1, 7, UINT32_MAX};
    assert_int_equal(numbers.count, COUNT_OF(sorted));
    assert_memory_equal(numbers.items, sorted, sizeof sorted);
    vec_reserve(&numbers, 5000);
    assert_true(numbers.capacity >= 5006);
    vec_free(&numbers);
    assert_int_equal(numbers.count, 0);
}

TEST(strings_sort_by_bytes) {
    StringVec strings = {0};
    static const char *const words[] = {"b", "\xc3\xa9", "B"};
    vec_append(&strings, words, COUNT_OF(words));
    vec_sort(&strings, compare_strings);
    assert_string_equal(strings.items[0], "B");
    assert_string_equal(strings.items[2], "\xc3\xa9");
    vec_free(&strings);
}

TEST(a_map_agrees_with_an_array) {
    Map map = {0};
    assert_null(map_find(&map, 0));
    assert_null(map_next(&map, NULL));
    static uint64_t counts[64][64];
    uint32_t random = 1;
    for (int i = 0; i < 5000; i++) {
        random = random * 1664525 + 1013904223;
        uint32_t row = random >> 26;
        uint32_t column = random >> 20 & 63;
        assert_int_equal(map_get(&map, map_pair(row, column), 0), counts[row][column]);
        assert_int_equal(map_add(&map, map_pair(row, column)), counts[row][column]++ == 0);
        ++*map_slot(&map, map_pair(row, column));
    }
    size_t seen = 0;
    uint64_t total = 0;
    for (const MapEntry *entry = NULL; (entry = map_next(&map, entry)); seen++) {
        assert_int_equal(entry->value, counts[entry->key >> 32][(uint32_t)entry->key]);
        total += entry->value;
    }
    assert_int_equal(seen, map.count);
    assert_int_equal(total, 5000);
    map_put(&map, MAP_NO_KEY - 1, 9);
    assert_int_equal(map_get(&map, MAP_NO_KEY - 1, 0), 9);
    assert_null(map_find(&map, MAP_NO_KEY));
    map_free(&map);
}

TEST(an_interner_numbers_strings_as_they_arrive) {
    Interner interner = {0};
    assert_int_equal(interner_find(&interner, "", 0), INTERNER_MISSING);
    assert_int_equal(interner_add(&interner, "", 0), 0);
    assert_int_equal(interner_add(&interner, "a\0b", 3), 1);
    assert_int_equal(interner_add(&interner, "abc", 1), 2);
    const char *first = interner_text(&interner, 2);
    for (int round = 0; round < 2; round++) {
        for (uint32_t id = 3; id < 3000; id++) {
            char name[16];
            snprintf(name, sizeof name, "name%u", id);
            assert_int_equal(interner_add_string(&interner, name), id);
            assert_string_equal(interner_text(&interner, id), name);
        }
    }
    assert_int_equal(interner_count(&interner), 3000);
    assert_ptr_equal(interner_text(&interner, 2), first);
    assert_string_equal(first, "a");
    assert_int_equal(interner_length(&interner, 1), 3);
    assert_int_equal(interner_find(&interner, "a\0b", 3), 1);
    assert_int_equal(interner_find(&interner, "a\0c", 3), INTERNER_MISSING);
    interner_free(&interner);
}

int run_test_groups(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_empty_vector_allows_everything),
        cmocka_unit_test(a_vector_grows_and_keeps_its_items),
        cmocka_unit_test(strings_sort_by_bytes),
        cmocka_unit_test(a_map_agrees_with_an_array),
        cmocka_unit_test(an_interner_numbers_strings_as_they_arrive),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
