#include "base/interner.h"

#include <string.h>
#include <xxhash.h>

enum {
    PREFETCH_DISTANCE = 16
};

static uint32_t hash_bytes(const char *bytes, size_t length) {
    return (uint32_t)XXH3_64bits(bytes, length);
}

static uint32_t index_mask(size_t slot_count) {
    return (uint32_t)(slot_count - 1);
}

static uint32_t slot_for(uint32_t id, uint32_t hash, size_t slot_count) {
    return (hash & ~index_mask(slot_count)) | (id + 1);
}

// INTERNER_MISSING for a vacant slot.
static uint32_t id_in(const Interner *interner, uint32_t slot) {
    return (slot & index_mask(interner->slot_count)) - 1;
}

// Returns the string's slot, or the vacant one where it belongs.
static uint32_t *probe(const Interner *interner, const char *bytes, size_t length, uint32_t hash) {
    uint32_t mask = index_mask(interner->slot_count);
    uint32_t index = hash & mask;
    for (uint32_t slot; (slot = interner->slots[index]); index = (index + 1) & mask) {
        const InternedString *string = &interner->strings.items[id_in(interner, slot)];
        if (((slot ^ hash) & ~mask) == 0 && string->length == length &&
            (length == 0 || memcmp(string->bytes, bytes, length) == 0)) {
            break;
        }
    }
    return &interner->slots[index];
}

static void grow(Interner *interner) {
    size_t slot_count = interner->slot_count ? interner->slot_count * 2 : 64;
    while (slot_count <= interner->strings.count * 2) {
        slot_count *= 2;
    }
    uint32_t *slots = mem_zalloc(slot_count, sizeof *slots);
    for (size_t id = 0; id < interner->strings.count; id++) {
        if (id + PREFETCH_DISTANCE < interner->strings.count) {
            uint32_t later = interner->strings.items[id + PREFETCH_DISTANCE].hash;
            __builtin_prefetch(&slots[later & (slot_count - 1)], 1);
        }
        uint32_t hash = interner->strings.items[id].hash;
        size_t index = hash & (slot_count - 1);
        while (slots[index]) {
            index = (index + 1) & (slot_count - 1);
        }
        slots[index] = slot_for((uint32_t)id, hash, slot_count);
    }
    mem_free(interner->slots);
    interner->slots = slots;
    interner->slot_count = slot_count;
}

uint32_t interner_add(Interner *interner, const char *bytes, size_t length) {
    if (length >= UINT32_MAX || interner->strings.count >= INT32_MAX) {
        heap_fail();
    }
    if (interner->strings.count * 2 >= interner->slot_count) {
        grow(interner);
    }
    uint32_t hash = hash_bytes(bytes, length);
    uint32_t *slot = probe(interner, bytes, length, hash);
    if (!*slot) {
        const char *copy = arena_substring(&interner->storage, bytes, length);
        vec_push(&interner->strings, (InternedString){copy, (uint32_t)length, hash});
        *slot = slot_for((uint32_t)interner->strings.count - 1, hash, interner->slot_count);
    }
    return id_in(interner, *slot);
}

void interner_index(Interner *interner) {
    vec_each (string, &interner->strings) {
        string->hash = hash_bytes(string->bytes, string->length);
    }
    interner->slot_count = 0;
    grow(interner);
}

uint32_t interner_add_string(Interner *interner, const char *text) {
    return interner_add(interner, text, strlen(text));
}

uint32_t interner_find(const Interner *interner, const char *bytes, size_t length) {
    if (interner->slot_count == 0) {
        return INTERNER_MISSING;
    }
    return id_in(interner, *probe(interner, bytes, length, hash_bytes(bytes, length)));
}

void interner_free(Interner *interner) {
    vec_free(&interner->strings);
    mem_free(interner->slots);
    arena_free(&interner->storage);
    *interner = (Interner){0};
}
