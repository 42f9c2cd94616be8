#include "base/radix.h"

#include <string.h>

enum {
    DIGIT_BITS = 11,
    DIGITS = 1 << DIGIT_BITS,
    FEWEST_RECORDS_FOR_DIGITS = 96
};

typedef struct Sorting {
    uint32_t *records;
    uint32_t *spare;
    size_t count;
    size_t stride;
} Sorting;

static bool is_sorted(const uint32_t *records, size_t count, size_t stride, size_t width) {
    for (size_t i = 1; i < count; i++) {
        if (compare_words(records + (i - 1) * stride, records + i * stride, width) > 0) {
            return false;
        }
    }
    return true;
}

static void sort_by_insertion(const Sorting *sorting, size_t width) {
    size_t bytes = sorting->stride * sizeof(uint32_t);
    for (size_t i = 1; i < sorting->count; i++) {
        uint32_t *record = sorting->records + i * sorting->stride;
        uint32_t *place = record;
        while (place > sorting->records &&
               compare_words(place - sorting->stride, record, width) > 0) {
            place -= sorting->stride;
        }
        memcpy(sorting->spare, record, bytes);
        memmove(place + sorting->stride, place, (size_t)(record - place) * sizeof *place);
        memcpy(place, sorting->spare, bytes);
    }
}

// A stable pass from the records to the spare ones, which then trade places.
static void sort_by_digit(Sorting *sorting, size_t column, unsigned shift) {
    size_t stride = sorting->stride;
    uint32_t *records = sorting->records;
    const uint32_t *end = records + sorting->count * stride;
    size_t starts[DIGITS] = {0};
    for (const uint32_t *record = records; record < end; record += stride) {
        starts[record[column] >> shift & (DIGITS - 1)] += stride;
    }
    for (size_t digit = 0, total = 0; digit < DIGITS; digit++) {
        total += starts[digit];
        starts[digit] = total - starts[digit];
    }
    for (const uint32_t *record = records; record < end; record += stride) {
        size_t *start = &starts[record[column] >> shift & (DIGITS - 1)];
        uint32_t *place = sorting->spare + *start;
        *start += stride;
        for (size_t i = 0; i < stride; i++) {
            place[i] = record[i];
        }
    }
    sorting->records = sorting->spare;
    sorting->spare = records;
}

static void sort_by_column(Sorting *sorting, size_t column) {
    uint32_t differences = 0;
    for (size_t i = 1; i < sorting->count; i++) {
        differences |= sorting->records[i * sorting->stride + column] ^ sorting->records[column];
    }
    for (unsigned shift = 0; shift < 32; shift += DIGIT_BITS) {
        if (differences >> shift & (DIGITS - 1)) {
            sort_by_digit(sorting, column, shift);
        }
    }
}

void sort_records(uint32_t *records, size_t count, size_t stride, size_t width) {
    if (is_sorted(records, count, stride, width)) {
        return;
    }
    uint32_t *spare = mem_alloc(count, stride * sizeof *spare);
    Sorting sorting = {records, spare, count, stride};
    if (count < FEWEST_RECORDS_FOR_DIGITS) {
        sort_by_insertion(&sorting, width);
    }
    for (size_t column = width; count >= FEWEST_RECORDS_FOR_DIGITS && column-- > 0;) {
        sort_by_column(&sorting, column);
    }
    if (sorting.records != records) {
        memcpy(records, sorting.records, count * stride * sizeof *records);
    }
    mem_free(spare);
}

void sort_distinct(U32Vec *numbers) {
    sort_records(numbers->items, numbers->count, 1, 1);
    size_t kept = 0;
    vec_each (number, numbers) {
        if (kept == 0 || *number != numbers->items[kept - 1]) {
            numbers->items[kept++] = *number;
        }
    }
    numbers->count = kept;
}
