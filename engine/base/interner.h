// Gives each distinct byte string a dense id, from 0 in order of arrival.
//
// A zeroed Interner is empty. Stored text never moves, and is followed by a NUL.
#ifndef FLOWLOG_BASE_INTERNER_H
#define FLOWLOG_BASE_INTERNER_H

#include "base/arena.h"
#include "base/vec.h"

#define INTERNER_MISSING UINT32_MAX

typedef struct InternedString {
    const char *bytes;
    uint32_t length;
    uint32_t hash;
} InternedString;

typedef struct Interner {
    VEC(InternedString) strings;
    uint32_t *slots; // id + 1 under the hash's bits that no index uses, or 0 where vacant
    size_t slot_count;
    Arena storage;
} Interner;

uint32_t interner_add(Interner *interner, const char *bytes, size_t length);
uint32_t interner_add_string(Interner *interner, const char *text);
uint32_t interner_find(const Interner *interner, const char *bytes, size_t length);

// Many strings are added faster by appending their bytes and lengths to `strings`, and calling this
// before the next search. They must be distinct and new. Their bytes are not copied, and must last.
void interner_index(Interner *interner);

void interner_free(Interner *interner);

static inline const char *interner_text(const Interner *interner, uint32_t id) {
    return interner->strings.items[id].bytes;
}

static inline size_t interner_length(const Interner *interner, uint32_t id) {
    return interner->strings.items[id].length;
}

static inline size_t interner_count(const Interner *interner) {
    return interner->strings.count;
}

#endif
