#include "base/radix.h"

#include <string.h>

enum {
    MOST_DIGIT_BITS = 11,
    SMALL_DIGIT_BITS = 8,
    FEWEST_RECORDS_FOR_DIGITS = 48,
    FEWEST_COLUMNS_FROM_LEFT = 3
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

// A stable pass from the records to the spare ones. Inlined, for the sake of constant strides.
__attribute__((always_inline)) static inline void
move_by_digit(const Sorting *sorting, size_t stride, size_t column, unsigned shift, unsigned bits) {
    const uint32_t *records = sorting->records;
    const uint32_t *end = records + sorting->count * stride;
    uint32_t mask = (1U << bits) - 1;
    size_t starts[1 << MOST_DIGIT_BITS];
    memset(starts, 0, sizeof *starts << bits);
    for (const uint32_t *record = records; record < end; record += stride) {
        starts[record[column] >> shift & mask] += stride;
    }
    for (size_t digit = 0, total = 0; digit <= mask; digit++) {
        total += starts[digit];
        starts[digit] = total - starts[digit];
    }
    for (const uint32_t *record = records; record < end; record += stride) {
        size_t *start = &starts[record[column] >> shift & mask];
        memcpy(sorting->spare + *start, record, stride * sizeof *record);
        *start += stride;
    }
}

static void sort_by_digit(Sorting *sorting, size_t column, unsigned shift, unsigned bits) {
    switch (sorting->stride) {
    case 1:
        move_by_digit(sorting, 1, column, shift, bits);
        break;
    case 2:
        move_by_digit(sorting, 2, column, shift, bits);
        break;
    case 3:
        move_by_digit(sorting, 3, column, shift, bits);
        break;
    case 4:
        move_by_digit(sorting, 4, column, shift, bits);
        break;
    case 5:
        move_by_digit(sorting, 5, column, shift, bits);
        break;
    case 6:
        move_by_digit(sorting, 6, column, shift, bits);
        break;
    case 7:
        move_by_digit(sorting, 7, column, shift, bits);
        break;
    default:
        move_by_digit(sorting, sorting->stride, column, shift, bits);
    }
    uint32_t *sorted = sorting->spare;
    sorting->spare = sorting->records;
    sorting->records = sorted;
}

// The bits in which the values differ are cut into as few digits as the count warrants.
static void sort_by_column(Sorting *sorting, size_t column) {
    uint32_t differences = 0;
    bool ascends = true;
    for (size_t i = 1; i < sorting->count; i++) {
        const uint32_t *value = &sorting->records[i * sorting->stride + column];
        differences |= *value ^ sorting->records[column];
        ascends &= *(value - sorting->stride) <= *value;
    }
    if (ascends) {
        return;
    }
    unsigned low = (unsigned)__builtin_ctz(differences);
    unsigned span = 32 - (unsigned)__builtin_clz(differences) - low;
    unsigned most_bits = sorting->count >> MOST_DIGIT_BITS ? MOST_DIGIT_BITS : SMALL_DIGIT_BITS;
    unsigned digits = (span + most_bits - 1) / most_bits;
    unsigned bits = (span + digits - 1) / digits;
    for (unsigned shift = low; shift < low + span; shift += bits) {
        sort_by_digit(sorting, column, shift, bits);
    }
}

// A wide key is mostly told apart by its first columns, so the later ones are sorted only among the
// records that agree so far. The result ends up where the records are.
static void sort_from_left(Sorting sorting, size_t column, size_t width) {
    uint32_t *home = sorting.records;
    uint32_t *spare = sorting.spare;
    size_t stride = sorting.stride;
    if (sorting.count < FEWEST_RECORDS_FOR_DIGITS) {
        sort_by_insertion(&sorting, width);
        return;
    }
    sort_by_column(&sorting, column);
    if (sorting.records != home) {
        memcpy(home, sorting.records, sorting.count * stride * sizeof *home);
    }
    for (size_t first = 0, end = 0; column + 1 < width && first < sorting.count; first = end) {
        uint32_t value = home[first * stride + column];
        while (end < sorting.count && home[end * stride + column] == value) {
            end++;
        }
        if (end - first > 1) {
            sort_from_left((Sorting){home + first * stride, spare, end - first, stride}, column + 1,
                           width);
        }
    }
}

uint32_t *sort_records_with(uint32_t *records, uint32_t *spare, size_t count, size_t stride,
                            size_t width) {
    Sorting sorting = {.count = count, .stride = stride};
    sorting.records = records;
    sorting.spare = spare;
    if (count < FEWEST_RECORDS_FOR_DIGITS) {
        sort_by_insertion(&sorting, width);
    } else if (width >= FEWEST_COLUMNS_FROM_LEFT) {
        sort_from_left(sorting, 0, width);
    } else if (!is_sorted(records, count, stride, width)) {
        for (size_t column = width; column-- > 0;) {
            sort_by_column(&sorting, column);
        }
    }
    return sorting.records;
}

void sort_records(uint32_t *records, size_t count, size_t stride, size_t width) {
    if (is_sorted(records, count, stride, width)) {
        return;
    }
    uint32_t *spare = mem_alloc(count, stride * sizeof *spare);
    if (sort_records_with(records, spare, count, stride, width) != records) {
        memcpy(records, spare, count * stride * sizeof *records);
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
