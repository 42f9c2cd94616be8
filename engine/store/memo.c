#include "store/memo.h"

#include <string.h>

enum {
    FIRST_SLOT_COUNT = 256,
    MOST_WORDS = 1 << 19,
    ENTRY_HEADER = 3
};

// Vacant unless its epoch is one more than the memo's.
typedef struct MemoSlot {
    uint32_t epoch;
    uint32_t hash;
    uint32_t entry;
} MemoSlot;

static uint32_t hash_words(const uint64_t *words, size_t count) {
    uint64_t hash = count;
    for (size_t i = 0; i < count; i++) {
        hash = (hash ^ hash >> 32 ^ words[i] ^ words[i] >> 31) * 0x9e3779b97f4a7c15U;
    }
    return (uint32_t)(hash >> 32);
}

Set *memo_find(const Memo *memo, const uint64_t *words, size_t count) {
    if (memo->count == 0) {
        return NULL;
    }
    uint32_t hash = hash_words(words, count);
    size_t mask = memo->slot_count - 1;
    for (size_t i = hash & mask; memo->slots[i].epoch == memo->epoch + 1; i = (i + 1) & mask) {
        Set *entry = memo->entries.items + memo->slots[i].entry;
        if (memo->slots[i].hash == hash && entry[2] == count &&
            !memcmp(entry + ENTRY_HEADER, words, count * sizeof *words)) {
            return entry;
        }
    }
    return NULL;
}

static void place(Memo *memo, MemoSlot slot) {
    size_t mask = memo->slot_count - 1;
    size_t i = slot.hash & mask;
    while (memo->slots[i].epoch == slot.epoch) {
        i = (i + 1) & mask;
    }
    memo->slots[i] = slot;
}

static void grow(Memo *memo) {
    MemoSlot *old = memo->slots;
    size_t old_count = memo->slot_count;
    size_t count = old_count ? 2 * old_count : FIRST_SLOT_COUNT;
    memo->slots = mem_zalloc(count, sizeof *old);
    memo->slot_count = count;
    for (size_t i = 0; i < old_count; i++) {
        if (old[i].epoch == memo->epoch + 1) {
            place(memo, old[i]);
        }
    }
    mem_free(old);
}

void memo_add(Memo *memo, const uint64_t *words, size_t count, Set first, Set second) {
    if (memo->entries.count > MOST_WORDS) {
        memo_clear(memo);
    }
    if (2 * memo->count >= memo->slot_count) {
        grow(memo);
    }
    vec_reserve(&memo->entries, ENTRY_HEADER + count);
    Set *entry = memo->entries.items + memo->entries.count;
    entry[0] = first;
    entry[1] = second;
    entry[2] = count;
    memcpy(entry + ENTRY_HEADER, words, count * sizeof *words);
    place(memo,
          (MemoSlot){memo->epoch + 1, hash_words(words, count), (uint32_t)memo->entries.count});
    memo->entries.count += ENTRY_HEADER + count;
    memo->count++;
}

void memo_clear(Memo *memo) {
    if (memo->count == 0) {
        return;
    }
    memo->count = memo->entries.count = 0;
    if (++memo->epoch == UINT32_MAX) {
        memset(memo->slots, 0, memo->slot_count * sizeof *memo->slots);
        memo->epoch = 0;
    }
}

void memo_free(Memo *memo) {
    mem_free(memo->slots);
    vec_free(&memo->entries);
}
