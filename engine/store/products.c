#include "store/products.h"

#include "store/set_algebra.h"

enum {
    VALUES_PER_TASK = 1 << 13,
    FEWEST_VALUES_FOR_CORES = 1 << 18,
    CORES = 4
};

typedef struct Expansion {
    Sink *sink;
    Table *table;
    U32Vec starts; // of each task's rows
    Table *cores;  // as keys, so that they are not swept
} Expansion;

void product_expand(Sink *sink, Worker *worker, uint32_t *key, Set members, Set set) {
    Lane *lane = &sink->rows.lanes[worker->number];
    uint32_t width = sink->feed->target->width;
    SetReader reader;
    for (set_read(&reader, members); set_next_run(&reader, worker->kernels);) {
        for (uint32_t i = 0; i < reader.count; i++) {
            key[sink->feed->product_column] = reader.values[i];
            lane_add(lane, key, width, set);
        }
    }
}

static Set members_of(const Table *table, size_t row) {
    return row_set(table_row(table, row), 0);
}

// Large sets of keys tend to be one core and a few more. A core starts as a whole set, and shrinks
// to what it has in common with sets that are like it.
static Table *find_cores(const Table *products) {
    Worker *worker = products->store->workers;
    Set cores[CORES] = {SET_EMPTY};
    uint64_t savings[CORES] = {0};
    for (size_t row = 0; row < products->count; row++) {
        Set members = members_of(products, row);
        size_t weakest = 0;
        size_t i = 0;
        for (; i < CORES; i++) {
            uint32_t count = set_count(cores[i]);
            bool is_alike = count > set_count(members) / 2 && count / 2 < set_count(members);
            Set common =
                is_alike ? set_intersect(worker->kernels, cores[i], members, &worker->difference)
                         : SET_EMPTY;
            if (set_count(common) > count - count / 8) {
                cores[i] = worker_share(worker, common);
                savings[i] += count;
                break;
            }
            weakest = savings[i] < savings[weakest] ? i : weakest;
        }
        if (i == CORES && set_count(members) > savings[weakest] / 4) {
            cores[weakest] = members;
            savings[weakest] = set_count(members);
        }
    }
    Table *table = table_create(products->store, SET_WORDS);
    table->has_set_in_key = true;
    for (size_t i = 0; i < CORES; i++) {
        if (savings[i] > 2 * (uint64_t)set_count(cores[i])) {
            uint32_t key[SET_WORDS];
            row_put_set(key, 0, cores[i]);
            table_append(table, key, SET_EMPTY);
        }
    }
    return table;
}

// Makes a product of its own of the core among the members, and returns the other members.
static Set split_off_core(const Expansion *expansion, Worker *worker, Set members, Set set) {
    for (size_t i = 0; expansion->cores && i < expansion->cores->count; i++) {
        Set core = members_of(expansion->cores, i);
        if (set_count(core) > set_count(members) || set_count(core) < set_count(members) / 4) {
            continue;
        }
        Set rest = set_subtract(worker->kernels, members, core, &worker->difference);
        if (set_count(rest) == set_count(members) - set_count(core)) {
            sink_add_product(expansion->sink, worker, (uint32_t[]){0}, core, set);
            return rest;
        }
    }
    return members;
}

static void expand_rows(void *context, size_t task, unsigned worker_number) {
    const Expansion *expansion = context;
    const Table *table = expansion->table;
    Worker *worker = &table->store->workers[worker_number];
    for (size_t i = expansion->starts.items[task]; i < expansion->starts.items[task + 1]; i++) {
        uint32_t key[MOST_KEY_WORDS];
        memcpy(key, table_row(table, i) + SET_WORDS, (table->width - SET_WORDS) * sizeof *key);
        Set set = table_set(table, i);
        product_expand(expansion->sink, worker, key,
                       split_off_core(expansion, worker, members_of(table, i), set), set);
    }
}

static bool expand_table(Sink *sink, bool may_split) {
    Expansion expansion = {.sink = sink, .table = sink->product_table};
    const Table *table = expansion.table;
    sink->product_table = NULL;
    uint64_t values = 0;
    uint64_t next_task = 0;
    for (uint32_t row = 0; row < table->count; row++) {
        if (values >= next_task) {
            vec_push(&expansion.starts, row);
            next_task = values + store_threshold(sink->store, VALUES_PER_TASK);
        }
        values += set_count(members_of(table, row));
    }
    vec_push(&expansion.starts, table->count);
    if (may_split && values >= store_threshold(sink->store, FEWEST_VALUES_FOR_CORES)) {
        expansion.cores = find_cores(table);
    }
    bool is_complete = sink_run_tasks(sink, expansion.starts.count - 1, expand_rows, &expansion);
    vec_free(&expansion.starts);
    table_destroy(expansion.cores);
    table_destroy(expansion.table);
    return is_complete;
}

// Only products whose keys have nothing else can be united on their cores.
bool products_expand(Sink *sink) {
    bool is_complete = !sink->product_table || expand_table(sink, sink->feed->target->width == 1);
    return is_complete && (!sink->product_table || expand_table(sink, false));
}
