#include "base/arena.h"
#include "base/memory.h"
#include "support/testing.h"

#include <pthread.h>
#include <string.h>

// Runs the task in a heap of its own, and tells whether it finished.
static bool finishes(void (*task)(void *context), void *context) {
    Heap *heap = heap_create();
    bool finished = heap_run(heap, task, context);
    heap_destroy(heap);
    return finished;
}

TEST(the_heap_counts_live_bytes) {
    size_t before = heap_bytes(heap_current());
    char *block = mem_zalloc(10, 3);
    assert_int_equal((uintptr_t)block % _Alignof(max_align_t), 0);
    assert_memory_equal(block, (char[30]){0}, 30);
    block[29] = 'x';
    block = mem_resize(block, 1 << 20, 1);
    assert_int_equal(block[29], 'x');
    assert_int_equal(heap_bytes(heap_current()), before + (1 << 20));
    mem_free(block);
    mem_free(NULL);
    assert_int_equal(heap_bytes(heap_current()), before);
}

TEST(a_block_keeps_its_bytes_between_malloc_and_huge_pages) {
    static const size_t sizes[] = {100, 3 << 20, 9 << 20, (4 << 20) + 1, 5000, 0, 2 << 20, 7};
    assert_in_range(mem_fitting_size(5 << 20), 1 << 12, 1 << 20);
    void *ballast = mem_alloc(64, 1 << 20); // only a large heap moves a block to huge pages
    size_t before = heap_bytes(heap_current());
    unsigned char *block = NULL;
    for (size_t i = 0, kept = 0; i < COUNT_OF(sizes); kept = sizes[i++]) {
        block = mem_resize(block, sizes[i], 1);
        assert_int_equal(heap_bytes(heap_current()), before + sizes[i]);
        kept = kept < sizes[i] ? kept : sizes[i];
        assert_true(kept == 0 || (block[0] == i && memcmp(block, block + 1, kept - 1) == 0));
        memset(block, (int)i + 1, sizes[i]);
    }
    mem_free(block);
    size_t size = mem_fitting_size(5 << 20);
    assert_in_range(size, 4 << 20, 6 << 20);
    block = mem_zalloc(size, 1);
    assert_true(block[0] == 0 && memcmp(block, block + 1, size - 1) == 0);
    mem_free(block);
    mem_free(ballast);
}

static void allocate_for_ever(void *count) {
    for (;; ++*(int *)count) {
        mem_alloc(100, 1);
    }
}

TEST(a_limit_or_a_countdown_abandons_the_task) {
    Heap *outer = heap_current();
    Heap *heap = heap_create();
    int count = 0;
    heap_set_limit(heap, 350);
    assert_false(heap_run(heap, allocate_for_ever, &count));
    assert_int_equal(count, 3);
    assert_ptr_equal(heap_current(), outer);

    count = 0;
    heap_set_limit(heap, 0);
    heap_fail_after(heap, 5);
    assert_false(heap_run(heap, allocate_for_ever, &count));
    assert_false(heap_run(heap, allocate_for_ever, &count));
    assert_int_equal(count, 4);
    assert_int_equal(heap_bytes(heap), 700);
    heap_destroy(heap);
}

static void overflow_the_heap(__attribute__((unused)) void *context) {
    mem_alloc(SIZE_MAX / 2 + 2, 2);
}

static void overflow_an_arena(__attribute__((unused)) void *context) {
    arena_alloc(&(Arena){0}, SIZE_MAX - 1, 1);
}

TEST(a_size_that_overflows_is_a_failure) {
    assert_false(finishes(overflow_the_heap, NULL));
    assert_false(finishes(overflow_an_arena, NULL));
}

static void churn(__attribute__((unused)) void *context) {
    for (size_t i = 0; i < 5000; i++) {
        mem_free(mem_resize(mem_alloc(i % 50, 1), i % 300, 1));
    }
    mem_alloc(7, 1);
}

static void *churn_in(void *heap) {
    return heap_run(heap, churn, NULL) ? heap : NULL;
}

TEST(threads_share_a_heap) {
    Heap *heap = heap_create();
    pthread_t threads[4];
    for (size_t i = 0; i < COUNT_OF(threads); i++) {
        assert_int_equal(pthread_create(&threads[i], NULL, churn_in, heap), 0);
    }
    for (size_t i = 0; i < COUNT_OF(threads); i++) {
        pthread_join(threads[i], NULL);
    }
    assert_int_equal(heap_bytes(heap), 7 * COUNT_OF(threads));
    heap_destroy(heap);
}

TEST(arena_blocks_are_zeroed_aligned_and_apart) {
    size_t before = heap_bytes(heap_current());
    Arena arena = {0};
    unsigned char *blocks[200];
    static const unsigned char zeros[200 * 200];
    for (size_t i = 0; i < COUNT_OF(blocks); i++) {
        blocks[i] = arena_alloc(&arena, i, i);
        assert_non_null(blocks[i]);
        assert_int_equal((uintptr_t)blocks[i] % 8, 0);
        assert_memory_equal(blocks[i], zeros, i * i);
        memset(blocks[i], (int)i, i * i);
    }
    for (size_t i = 1; i < COUNT_OF(blocks); i++) {
        assert_true(blocks[i][0] == i && blocks[i][i * i - 1] == i);
    }
    arena_free(&arena);
    assert_int_equal(heap_bytes(heap_current()), before);
}

TEST(an_arena_copies_text) {
    Arena arena = {0};
    assert_string_equal(arena_string(&arena, "whole"), "whole");
    assert_string_equal(arena_substring(&arena, "part of it", 4), "part");
    assert_string_equal(arena_format(&arena, "%s=%d", "n", 3), "n=3");
    assert_string_equal(arena_format(&arena, "%s", ""), "");
    assert_memory_equal(arena_copy(&arena, "abcdef", 3, 2), "abcdef", 6);
    assert_non_null(arena_copy(&arena, NULL, 0, 4));
    arena_free(&arena);
}

int run_test_groups(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_heap_counts_live_bytes),
        cmocka_unit_test(a_block_keeps_its_bytes_between_malloc_and_huge_pages),
        cmocka_unit_test(a_limit_or_a_countdown_abandons_the_task),
        cmocka_unit_test(a_size_that_overflows_is_a_failure),
        cmocka_unit_test(threads_share_a_heap),
        cmocka_unit_test(arena_blocks_are_zeroed_aligned_and_apart),
        cmocka_unit_test(an_arena_copies_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
