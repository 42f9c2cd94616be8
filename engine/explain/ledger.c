#include "explain/ledger.h"

#include <xxhash.h>

// With fewer rows to a run, on average, it is better that every column can be indexed.
enum {
    LEAST_RUN_LENGTH = 4
};

static size_t run_width(const Ledger *ledger) {
    return ledger->arity + 2;
}

static uint32_t run_count(const Ledger *ledger) {
    return (uint32_t)(ledger->runs.count / run_width(ledger));
}

static const Value *run_at(const Ledger *ledger, uint32_t number) {
    return ledger->runs.items + number * run_width(ledger);
}

static uint32_t run_start(const Ledger *ledger, uint32_t number) {
    return number < run_count(ledger) ? run_at(ledger, number)[ledger->arity + 1]
                                      : ledger->row_count;
}

static uint64_t run_bit(const Ledger *ledger) {
    return ledger->run_column < ledger->arity ? (uint64_t)1 << ledger->run_column : 0;
}

static bool continues_run(const Ledger *ledger, const Value *row, uint32_t round) {
    if (!run_bit(ledger) || ledger->row_count == 0) {
        return false;
    }
    const Value *run = ledger->runs.items + ledger->runs.count - run_width(ledger);
    bool continues =
        run[ledger->arity] == round && row[ledger->run_column] > vec_last(&ledger->values);
    for (uint32_t i = 0; continues && i < ledger->arity; i++) {
        continues = i == ledger->run_column || run[i] == row[i];
    }
    return continues;
}

void ledger_add(Ledger *ledger, const Value *row, uint32_t round) {
    if (ledger->row_count == UINT32_MAX) {
        heap_fail();
    }
    if (!continues_run(ledger, row, round)) {
        vec_append(&ledger->runs, row, ledger->arity);
        vec_push(&ledger->runs, round);
        vec_push(&ledger->runs, ledger->row_count);
    }
    if (run_bit(ledger)) {
        vec_push(&ledger->values, row[ledger->run_column]);
    }
    ledger->row_count++;
}

// Appends a row of the run, by its position among all rows, and the round.
static void copy_row(const Ledger *ledger, uint32_t number, uint32_t position, U32Vec *rows) {
    size_t start = rows->count;
    vec_append(rows, run_at(ledger, number), ledger->arity + 1);
    if (run_bit(ledger)) {
        rows->items[start + ledger->run_column] = ledger->values.items[position];
    }
}

static void split_runs(Ledger *ledger) {
    U32Vec singles = {0};
    for (uint32_t number = 0; number < run_count(ledger); number++) {
        for (uint32_t at = run_start(ledger, number); at < run_start(ledger, number + 1); at++) {
            copy_row(ledger, number, at, &singles);
            vec_push(&singles, at);
        }
    }
    vec_free(&ledger->runs);
    vec_free(&ledger->values);
    ledger->runs = singles;
    ledger->run_column = ledger->arity;
}

static uint32_t bucket_of(const RunIndex *index, const Value *row) {
    uint64_t hash = 0;
    for (uint64_t rest = index->columns; rest; rest &= rest - 1) {
        hash = XXH3_64bits_withSeed(&row[__builtin_ctzll(rest)], sizeof *row, hash);
    }
    return (uint32_t)((hash >> 32) * index->bucket_count >> 32);
}

static const RunIndex *open_index(Ledger *ledger, uint64_t columns) {
    vec_each (index, &ledger->indexes) {
        if (index->columns == columns) {
            return index;
        }
    }
    uint32_t count = run_count(ledger);
    uint32_t buckets = columns ? count / 2 + 1 : 1;
    RunIndex index = {columns, buckets, mem_zalloc((size_t)buckets + 1, sizeof(uint32_t)),
                      mem_alloc(count, sizeof(uint32_t))};
    for (uint32_t number = 0; number < count; number++) {
        index.starts[bucket_of(&index, run_at(ledger, number))]++;
    }
    for (uint32_t bucket = 0; bucket < buckets; bucket++) {
        index.starts[bucket + 1] += index.starts[bucket];
    }
    for (uint32_t number = count; number-- > 0;) {
        index.numbers[--index.starts[bucket_of(&index, run_at(ledger, number))]] = number;
    }
    vec_push(&ledger->indexes, index);
    return &vec_last(&ledger->indexes);
}

static bool agrees(uint64_t columns, const Value *left, const Value *right) {
    while (columns && left[__builtin_ctzll(columns)] == right[__builtin_ctzll(columns)]) {
        columns &= columns - 1;
    }
    return columns == 0;
}

uint64_t ledger_search(Ledger *ledger, RowPattern pattern, uint64_t enough, U32Vec *rows) {
    if (run_bit(ledger) && ledger->row_count / LEAST_RUN_LENGTH < run_count(ledger)) {
        split_runs(ledger);
    }
    const RunIndex *index = open_index(ledger, pattern.columns & ~run_bit(ledger));
    uint32_t bucket = bucket_of(index, pattern.values);
    uint64_t count = 0;
    for (uint32_t i = index->starts[bucket]; i < index->starts[bucket + 1] && count < enough; i++) {
        uint32_t number = index->numbers[i];
        const Value *run = run_at(ledger, number);
        if (run[ledger->arity] >= pattern.before || !agrees(index->columns, run, pattern.values)) {
            continue;
        }
        uint32_t start = run_start(ledger, number);
        uint32_t length = run_start(ledger, number + 1) - start;
        if (pattern.columns & run_bit(ledger)) {
            const Value *found =
                bsearch(&pattern.values[ledger->run_column], ledger->values.items + start, length,
                        sizeof(Value), compare_u32);
            start = found ? (uint32_t)(found - ledger->values.items) : 0;
            length = found != NULL;
        }
        for (uint32_t j = 0; rows && j < length; j++) {
            copy_row(ledger, number, start + j, rows);
        }
        count += length;
    }
    return count;
}

void ledger_free(Ledger *ledger) {
    vec_each (index, &ledger->indexes) {
        mem_free(index->starts);
        mem_free(index->numbers);
    }
    vec_free(&ledger->indexes);
    vec_free(&ledger->runs);
    vec_free(&ledger->values);
}
