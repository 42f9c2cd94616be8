#include "base/map.h"

#include "base/memory.h"

#include <assert.h>
#include <string.h>

// Returns the key's entry, or the vacant one where it belongs.
static MapEntry *probe(const Map *map, uint64_t key) {
    uint64_t hash = (key ^ key >> 32) * 0x9e3779b97f4a7c15U;
    size_t mask = map->capacity - 1;
    size_t index = (hash ^ hash >> 32) & mask;
    while (map->entries[index].key != key && map->entries[index].key != MAP_NO_KEY) {
        index = (index + 1) & mask;
    }
    return &map->entries[index];
}

static void grow(Map *map) {
    Map grown = {.count = map->count, .capacity = map->capacity ? map->capacity * 2 : 16};
    grown.entries = mem_alloc(grown.capacity, sizeof(MapEntry));
    memset(grown.entries, 0xff, grown.capacity * sizeof(MapEntry));
    for (const MapEntry *entry = NULL; (entry = map_next(map, entry));) {
        *probe(&grown, entry->key) = *entry;
    }
    mem_free(map->entries);
    *map = grown;
}

uint64_t *map_find(const Map *map, uint64_t key) {
    if (map->count == 0) {
        return NULL;
    }
    MapEntry *entry = probe(map, key);
    return entry->key == MAP_NO_KEY ? NULL : &entry->value;
}

uint64_t map_get(const Map *map, uint64_t key, uint64_t fallback) {
    const uint64_t *value = map_find(map, key);
    return value ? *value : fallback;
}

uint64_t *map_slot(Map *map, uint64_t key) {
    assert(key != MAP_NO_KEY);
    if (map->count * 3 >= map->capacity * 2) {
        grow(map);
    }
    MapEntry *entry = probe(map, key);
    if (entry->key == MAP_NO_KEY) {
        *entry = (MapEntry){key, 0};
        map->count++;
    }
    return &entry->value;
}

void map_put(Map *map, uint64_t key, uint64_t value) {
    *map_slot(map, key) = value;
}

bool map_add(Map *map, uint64_t key) {
    size_t before = map->count;
    map_slot(map, key);
    return map->count != before;
}

const MapEntry *map_next(const Map *map, const MapEntry *previous) {
    for (size_t i = previous ? (size_t)(previous - map->entries) + 1 : 0; i < map->capacity; i++) {
        if (map->entries[i].key != MAP_NO_KEY) {
            return &map->entries[i];
        }
    }
    return NULL;
}

void map_free(Map *map) {
    mem_free(map->entries);
    *map = (Map){0};
}
