// The hash map: 64-bit keys to 64-bit values. A zeroed Map is empty.
//
// Text is interned first (interner.h), and two ids make one key with map_pair().
#ifndef FLOWLOG_BASE_MAP_H
#define FLOWLOG_BASE_MAP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The one key that cannot be stored.
#define MAP_NO_KEY UINT64_MAX

typedef struct MapEntry {
    uint64_t key;
    uint64_t value;
} MapEntry;

typedef struct Map {
    MapEntry *entries;
    size_t count;
    size_t capacity;
} Map;

static inline uint64_t map_pair(uint32_t high, uint32_t low) {
    return (uint64_t)high << 32 | low;
}

// Returns the key's value, or NULL. The pointer is good until the next insertion.
uint64_t *map_find(const Map *map, uint64_t key);
uint64_t map_get(const Map *map, uint64_t key, uint64_t fallback);

// For a value that was stored as (uintptr_t)pointer. Returns NULL if the key is missing.
static inline void *map_get_pointer(const Map *map, uint64_t key) {
    return (void *)(uintptr_t)map_get(map, key, 0); // NOLINT(performance-no-int-to-ptr)
}

// Like map_find(), but first adds a missing key with the value zero.
uint64_t *map_slot(Map *map, uint64_t key);
void map_put(Map *map, uint64_t key, uint64_t value);

// Adds the key as to a set, and tells whether it is new.
bool map_add(Map *map, uint64_t key);

// Returns the entry after `previous`, or the first for NULL, in no useful order.
const MapEntry *map_next(const Map *map, const MapEntry *previous);

void map_free(Map *map);

#endif
