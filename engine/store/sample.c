#include "store/sample.h"

#include "base/map.h"
#include "base/radix.h"

#include <math.h>

static uint64_t scramble(uint64_t number) {
    number = (number + 1) * 0x9e3779b97f4a7c15U;
    number = (number ^ number >> 31) * 0xbf58476d1ce4e5b9U;
    return number ^ number >> 29;
}

static void start(Sample *sample, uint64_t population, uint32_t arity) {
    uint64_t count = 16 + (uint64_t)(4 * sqrt((double)population));
    count = count < (1 << 14) ? count : 1 << 14;
    sample->population = population;
    sample->arity = arity;
    sample->count = arity == 0 ? 0 : count < population ? count : population;
    sample->repeated = 0;
    sample->spreads.count = 0;
    vec_resize(&sample->tuples, sample->count * arity);
}

// Positions are drawn independently, but without repeats, and in ascending order: the gaps between
// them are exponential. One draw per stratum would never see that sorted neighbours are alike.
static uint64_t next_position(const Sample *sample, size_t draw, uint64_t least) {
    uint64_t spare = sample->population - least - (sample->count - draw);
    if (spare == 0) {
        return least;
    }
    double uniform = ((double)(scramble(draw) >> 11) + 1) / 9007199254740992.0;
    double gap = (1 - pow(uniform, 1 / (double)(sample->count - draw))) * (double)(spare + 1);
    return least + ((uint64_t)gap < spare ? (uint64_t)gap : spare);
}

void sample_list(Sample *sample, const uint32_t *tuples, size_t count, uint32_t arity) {
    start(sample, count, arity);
    for (uint64_t draw = 0, position = 0; draw < sample->count; draw++, position++) {
        position = next_position(sample, draw, position);
        memcpy(sample->tuples.items + draw * arity, tuples + position * arity,
               arity * sizeof *tuples);
    }
}

void sample_table(Sample *sample, const Table *table, Layout layout, uint32_t arity) {
    start(sample, table->tuples, arity);
    // Where nearly every row has one value, a tuple's position tells its row well enough.
    bool is_flat =
        table->count <= table->tuples && table->tuples - table->count < table->count / 16;
    Map first_rows = {0};
    size_t row = 0;
    uint64_t passed = 0;
    for (uint64_t draw = 0, position = 0; draw < sample->count; draw++, position++) {
        position = next_position(sample, draw, position);
        if (is_flat) {
            row = (size_t)((double)position / (double)table->tuples * table->count);
            uint32_t count = set_count(table_set(table, row));
            passed = position - (count > 1 ? scramble(position) % count : 0);
        }
        while (!is_flat && row + 1 < table->count &&
               passed + set_count(table_set(table, row)) <= position) {
            passed += set_count(table_set(table, row++));
        }
        Set set = table_set(table, row);
        uint32_t *tuple = sample->tuples.items + draw * arity;
        tuple_from_key(tuple, layout.keys, table_row(table, row));
        tuple[layout.value] = set ? set_pick(table->store->kernels, set, position - passed) : 0;
        if (set_is_shared(set)) {
            uint64_t *first_row = map_slot(&first_rows, set);
            *first_row = *first_row ? *first_row : row + 1;
            sample->repeated += (*first_row != row + 1) / (double)sample->count;
        }
    }
    map_free(&first_rows);
}

// Chao's estimator for sampling without replacement, from the groups seen once and twice.
static Spread estimate(const Sample *sample, Columns columns) {
    uint32_t *digests = mem_alloc(sample->count, sizeof *digests);
    uint32_t key[MOST_COLUMNS] = {0};
    for (size_t i = 0; i < sample->count; i++) {
        key_from_tuple(key, columns, sample->tuples.items + i * sample->arity);
        digests[i] = (uint32_t)(key_hash(key, columns_count(columns)) >> 32);
    }
    sort_records(digests, sample->count, 1, 1);
    double distinct = 0;
    double once = 0;
    double twice = 0;
    double pairs = 0;
    for (size_t start = 0, end = 0; start < sample->count; start = end) {
        while (end < sample->count && digests[end] == digests[start]) {
            end++;
        }
        size_t size = end - start;
        distinct++;
        once += size == 1;
        twice += size == 2;
        pairs += (double)size * (double)(size - 1);
    }
    mem_free(digests);
    double drawn = (double)sample->count;
    double population = (double)sample->population;
    if (drawn < population && once > 0) {
        distinct += once * once / (2 * twice + once * drawn / (population - drawn));
    }
    double met = 1 + (population - 1) * pairs / fmax(1, drawn * (drawn - 1));
    return (Spread){columns, distinct, fmax(1, met * distinct / population)};
}

Spread sample_spread(Sample *sample, Columns columns) {
    if (columns == 0 || sample->count == 0) {
        return (Spread){columns, 1, 1};
    }
    if (columns == columns_below(sample->arity)) {
        return (Spread){columns, (double)sample->population, 1};
    }
    vec_each (spread, &sample->spreads) {
        if (spread->columns == columns) {
            return *spread;
        }
    }
    return vec_push(&sample->spreads, estimate(sample, columns));
}

void sample_free(Sample *sample) {
    vec_free(&sample->tuples);
    vec_free(&sample->spreads);
}
