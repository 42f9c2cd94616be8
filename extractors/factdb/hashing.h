// Hashes as keys and as names.
#ifndef FLOWLOG_FACTDB_HASHING_H
#define FLOWLOG_FACTDB_HASHING_H

#include "base/arena.h"
#include "base/text.h"

#include <inttypes.h>
#include <string.h>
#include <xxhash.h>

// These three never give MAP_NO_KEY.
static inline uint64_t key_of_bytes(const void *bytes, size_t length) {
    return XXH3_64bits(bytes, length) >> 1;
}

static inline uint64_t key_of_string(const char *string) {
    return key_of_bytes(string, strlen(string));
}

static inline uint64_t key_of_pair(uint64_t first, uint64_t second) {
    uint64_t parts[] = {first, second};
    return key_of_bytes(parts, sizeof parts);
}

enum {
    HASH_NAME_LENGTH = 32
};

static inline const char *hash_name(Arena *arena, const Text *text) {
    XXH128_hash_t hash = XXH3_128bits(text->bytes, text->length);
    return arena_format(arena, "%016" PRIx64 "%016" PRIx64, hash.high64, hash.low64);
}

#endif
