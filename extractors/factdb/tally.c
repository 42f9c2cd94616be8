#include "factdb/tally.h"

static int compare_u64(const void *left, const void *right) {
    uint64_t a = *(const uint64_t *)left;
    uint64_t b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

static size_t count_below(const U64Vec *sorted, uint64_t key) {
    size_t low = 0;
    for (size_t high = sorted->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (sorted->items[middle] < key) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

size_t tally_count(const Tally *tally, uint64_t key) {
    return count_below(&tally->sorted, key + 1) - count_below(&tally->sorted, key) -
           map_get(&tally->removed, key, 0);
}

void tally_remove(Tally *tally, uint64_t key) {
    ++*map_slot(&tally->removed, key);
}

void tally_add(Tally *tally, uint64_t key) {
    vec_push(&tally->added, key);
}

// Each key is written as its distance from the one before.
void tally_put(Tally *tally, Text *out) {
    vec_sort(&tally->added, compare_u64);
    const U64Vec *old = &tally->sorted;
    const U64Vec *added = &tally->added;
    size_t start = out->length;
    char *first = text_extend(out, (old->count + added->count) * MOST_NUMBER_BYTES);
    char *at = first;
    uint64_t previous = 0;
    for (size_t i = 0, k = 0; i < old->count || k < added->count;) {
        bool is_old = k == added->count || (i < old->count && old->items[i] < added->items[k]);
        uint64_t key = is_old ? old->items[i++] : added->items[k++];
        uint64_t *removed = is_old ? map_find(&tally->removed, key) : NULL;
        if (removed && *removed) {
            --*removed;
        } else {
            at = write_number(at, key - previous);
            previous = key;
        }
    }
    text_truncate(out, start + (size_t)(at - first));
    tally_free(tally);
}

void tally_get(Tally *tally, ByteReader *reader) {
    for (uint64_t key = 0; reader->at < reader->end && !reader->failed;) {
        key += get_number(reader);
        vec_push(&tally->sorted, key);
    }
}

void tally_free(Tally *tally) {
    vec_free(&tally->sorted);
    vec_free(&tally->added);
    map_free(&tally->removed);
}
