// Fetches into the cache what the rows ahead of the outermost loop will look up.
//
// Deferred lookups overlap only within one run of a gather's loops. Where those loops are short, as
// on a sparse graph, the misses of many runs have to be started from outside.
#include "eval/operation.h"

enum {
    KEYS_PER_SORTIE = 128,
    // The deferred lookups of a longer loop overlap well enough.
    MOST_KEYS_PER_ROW = 32
};

const Operation *scout_find_lookup(const Operation *source) {
    const Operation *expansion = source->next;
    if (source->port.meeting != MEET_BIND || expansion->run != run_gather) {
        return NULL;
    }
    while (expansion->run == run_gather) {
        expansion = expansion->inner;
    }
    if (expansion->run != run_expand || expansion->port.input != source->slot) {
        return NULL;
    }
    const Operation *lookup = expansion->next;
    bool is_by_member = lookup->run == run_deferred && !lookup->groups && lookup->key.count == 1 &&
                        lookup->key.items[0] == expansion->port.output;
    return is_by_member ? lookup : NULL;
}

size_t scout_rows(const Table *searched, const Morsel *morsel, size_t position) {
    uint32_t keys[KEYS_PER_SORTIE + MOST_KEYS_PER_ROW] = {0};
    size_t count = 0;
    size_t end =
        position + KEYS_PER_SORTIE < morsel->end ? position + KEYS_PER_SORTIE : morsel->end;
    for (; position < end && count < KEYS_PER_SORTIE; position++) {
        SetView view;
        set_view(table_set(morsel->table, morsel->rows ? morsel->rows[position] : position), &view);
        if (!view.block_count && view.count <= MOST_KEYS_PER_ROW) {
            memcpy(keys + count, view.values, view.count * sizeof *keys);
            count += view.count;
        }
    }
    uint32_t rows[COUNT_OF(keys)];
    table_find_all(searched, keys, 1, count, rows);
    for (size_t i = 0; i < count; i++) {
        set_prefetch(rows[i] == TABLE_NO_ROW ? SET_EMPTY : table_set(searched, rows[i]));
    }
    return position;
}
