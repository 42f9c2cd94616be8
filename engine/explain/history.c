#include "explain/history.h"

#include <string.h>
#include <xxhash.h>

enum {
    ROWS_PER_BUCKET = 2
};

// Row numbers, grouped by the hash of some columns. A bucket is sorted when it is first searched.
typedef struct Lookup {
    uint64_t columns;
    uint32_t bucket_count;
    uint32_t *starts;
    uint32_t *numbers;
    bool *is_sorted;
} Lookup;

typedef struct Ledger {
    const Relation *relation;
    const Values *values;
    U32Vec rows;
    uint32_t count;
    bool is_filled;
    VEC(Lookup) lookups;
} Ledger;

static Ledger *ledger_of(const History *history, uint32_t relation, bool ever) {
    return &history->ledgers[2 * (size_t)relation + ever];
}

static const Value *ledger_row(const Ledger *ledger, uint32_t number) {
    return ledger->rows.items + (size_t)number * (ledger->relation->arity + 1);
}

static void ledger_add(Ledger *ledger, const Value *row, uint32_t round) {
    if (ledger->count == UINT32_MAX) {
        heap_fail();
    }
    vec_append(&ledger->rows, row, ledger->relation->arity);
    vec_push(&ledger->rows, round);
    ledger->count++;
}

static bool add_arrival(void *context, const FlowlogValue *row) {
    const RoundObserver *observer = context;
    ledger_add(ledger_of(observer->context, observer->relation, true), row, observer->round);
    return true;
}

static bool add_result(void *ledger, const FlowlogValue *row) {
    ledger_add(ledger, row, 0);
    return true;
}

bool history_record(History *history, uint32_t relation, Diagnostics *diagnostics) {
    const Program *program = history->program;
    bool *needed = mem_zalloc(program->relation_count, sizeof *needed);
    needed[relation] = true;
    program_mark_needed(program, needed);
    history->ledgers = mem_zalloc(2 * (size_t)program->relation_count, sizeof(Ledger));
    for (uint32_t i = 0; i < program->relation_count; i++) {
        *ledger_of(history, i, false) = *ledger_of(history, i, true) =
            (Ledger){.relation = &program->relations[i], .values = history->values};
        if (needed[i]) {
            evaluator_want(history->evaluator, i);
        }
    }
    mem_free(needed);
    RoundObserver observer = {.visit = add_arrival, .context = history};
    evaluator_observe(history->evaluator, &observer);
    bool ok = evaluator_run(history->evaluator, diagnostics);
    evaluator_observe(history->evaluator, NULL);
    return ok;
}

// Where no row was ever replaced, the arrivals are the result.
static Ledger *open_ledger(const History *history, uint32_t relation, bool ever) {
    Ledger *arrivals = ledger_of(history, relation, true);
    if (arrivals->count > 0 &&
        (ever || arrivals->count == evaluator_size(history->evaluator, relation))) {
        return arrivals;
    }
    Ledger *results = ledger_of(history, relation, false);
    if (!results->is_filled) {
        evaluator_scan(history->evaluator, relation, add_result, results);
        results->is_filled = true;
    }
    return results;
}

static uint32_t bucket_of(const Lookup *lookup, const Value *row) {
    Value key[MAX_ARITY] = {0};
    size_t width = 0;
    for (uint64_t rest = lookup->columns; rest; rest &= rest - 1) {
        key[width++] = row[__builtin_ctzll(rest)];
    }
    return (uint32_t)(XXH3_64bits(key, width * sizeof *key) % lookup->bucket_count);
}

static Lookup *open_lookup(Ledger *ledger, uint64_t columns) {
    vec_each (lookup, &ledger->lookups) {
        if (lookup->columns == columns) {
            return lookup;
        }
    }
    uint32_t buckets = columns ? ledger->count / ROWS_PER_BUCKET + 1 : 1;
    Lookup lookup = {columns, buckets, mem_zalloc((size_t)buckets + 1, sizeof(uint32_t)),
                     mem_alloc(ledger->count, sizeof(uint32_t)), mem_zalloc(buckets, sizeof(bool))};
    for (uint32_t row = 0; row < ledger->count; row++) {
        lookup.starts[bucket_of(&lookup, ledger_row(ledger, row))]++;
    }
    for (uint32_t bucket = 0; bucket < buckets; bucket++) {
        lookup.starts[bucket + 1] += lookup.starts[bucket];
    }
    for (uint32_t row = 0; row < ledger->count; row++) {
        lookup.numbers[--lookup.starts[bucket_of(&lookup, ledger_row(ledger, row))]] = row;
    }
    vec_push(&ledger->lookups, lookup);
    return &vec_last(&ledger->lookups);
}

static int compare_keys(uint64_t columns, const Value *left, const Value *right) {
    int order = 0;
    for (; columns && !order; columns &= columns - 1) {
        int column = __builtin_ctzll(columns);
        order = compare_u32(&left[column], &right[column]);
    }
    return order;
}

typedef struct Search {
    const Ledger *ledger;
    uint64_t columns;
} Search;

static int compare_rows(const void *left_number, const void *right_number, void *context) {
    const Search *search = context;
    const Relation *relation = search->ledger->relation;
    const Value *left = ledger_row(search->ledger, *(const uint32_t *)left_number);
    const Value *right = ledger_row(search->ledger, *(const uint32_t *)right_number);
    int order = compare_keys(search->columns, left, right);
    order = order ? order : compare_u32(&left[relation->arity], &right[relation->arity]);
    for (uint32_t i = 0; !order && i < relation->arity; i++) {
        order = value_compare(search->ledger->values, relation->columns[i].type, left[i], right[i]);
    }
    return order;
}

// How many of the sorted rows compare to the pattern as less than `limit`.
static uint32_t count_below(const Search *search, const uint32_t *numbers, uint32_t count,
                            const Value *pattern, int limit) {
    uint32_t low = 0;
    while (low < count) {
        uint32_t middle = low + (count - low) / 2;
        const Value *row = ledger_row(search->ledger, numbers[middle]);
        if (compare_keys(search->columns, row, pattern) < limit) {
            low = middle + 1;
        } else {
            count = middle;
        }
    }
    return low;
}

RowList history_find(History *history, uint32_t relation, bool ever, uint64_t columns,
                     const Value *pattern) {
    Ledger *ledger = open_ledger(history, relation, ever);
    Lookup *lookup = open_lookup(ledger, columns);
    Search search = {ledger, columns};
    uint32_t bucket = bucket_of(lookup, pattern);
    uint32_t *numbers = lookup->numbers + lookup->starts[bucket];
    uint32_t count = lookup->starts[bucket + 1] - lookup->starts[bucket];
    if (!lookup->is_sorted[bucket]) {
        qsort_r(numbers, count, sizeof *numbers, compare_rows, &search);
        lookup->is_sorted[bucket] = true;
    }
    uint32_t first = count_below(&search, numbers, count, pattern, 0);
    uint32_t end = count_below(&search, numbers, count, pattern, 1);
    return (RowList){ledger->rows.items, numbers + first, end - first, ledger->relation->arity};
}

void history_free(History *history) {
    for (size_t i = 0; history->ledgers && i < 2 * (size_t)history->program->relation_count; i++) {
        Ledger *ledger = &history->ledgers[i];
        vec_each (lookup, &ledger->lookups) {
            mem_free(lookup->starts);
            mem_free(lookup->numbers);
            mem_free(lookup->is_sorted);
        }
        vec_free(&ledger->lookups);
        vec_free(&ledger->rows);
    }
    mem_free(history->ledgers);
    history->ledgers = NULL;
}
