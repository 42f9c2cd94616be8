#include "store/convert.h"

#include "store/bulk.h"

enum {
    TUPLES_PER_TASK = 4096,
    ROWS_PER_TASK = 1024,
    FEWEST_TUPLES_TO_SORT = 1 << 14
};

typedef struct Conversion {
    Sink *sink;
    Layout to;
    size_t first;
    size_t count;
    size_t task_count;

    const uint32_t *tuples;
    uint32_t arity;

    const Table *source;
    Layout from;
} Conversion;

static size_t task_start(const Conversion *conversion, size_t task) {
    return conversion->first + conversion->count * task / conversion->task_count;
}

static void add_tuples(void *context, size_t task, unsigned worker) {
    const Conversion *conversion = context;
    Lane *lane = &conversion->sink->rows.lanes[worker];
    Layout to = conversion->to;
    uint32_t width = columns_count(to.keys);
    uint32_t key[MOST_COLUMNS] = {0};
    for (size_t i = task_start(conversion, task), end = task_start(conversion, task + 1); i < end;
         i++) {
        if (to.value == NO_COLUMN) {
            lane_add(lane, key, 0, set_of(0));
            return;
        }
        const uint32_t *tuple = conversion->tuples + i * conversion->arity;
        key_from_tuple(key, to.keys, tuple);
        lane_add(lane, key, width, set_of(tuple[to.value]));
    }
}

static void add_rows(void *context, size_t task, unsigned worker_number) {
    const Conversion *conversion = context;
    Sink *sink = conversion->sink;
    Worker *worker = &sink->store->workers[worker_number];
    Layout from = conversion->from;
    Layout to = conversion->to;
    bool transposes = to.keys & column_bit(from.value);
    uint32_t tuple[NO_COLUMN + 1] = {0};
    uint32_t key[MOST_COLUMNS] = {0};
    for (size_t i = task_start(conversion, task), end = task_start(conversion, task + 1); i < end;
         i++) {
        Set set = table_set(conversion->source, i);
        if (set == SET_EMPTY) {
            continue;
        }
        tuple_from_key(tuple, from.keys, table_row(conversion->source, i));
        key_from_tuple(key, to.keys, tuple);
        if (transposes) {
            sink_add_product(sink, worker, key, set, set_of(tuple[to.value]));
        } else {
            sink_add(sink, worker, key, to.value == from.value ? set : set_of(tuple[to.value]));
        }
    }
}

static void convert(Conversion *conversion, PoolTask *task, uint64_t work,
                    Destination destination) {
    if (conversion->count == 0) {
        return;
    }
    size_t tasks = work / TUPLES_PER_TASK + 1;
    conversion->task_count = tasks < conversion->count ? tasks : conversion->count;
    conversion->to = destination.layout;
    Columns before_product = destination.layout.keys & columns_below(conversion->from.value);
    Feed feed = {.target = destination.table,
                 .fresh = destination.fresh,
                 .task = task,
                 .context = conversion,
                 .task_count = conversion->task_count,
                 .product_column = columns_count(before_product)};
    sink_run(conversion->sink, &feed);
}

void convert_tuples(Sink *sink, const uint32_t *tuples, size_t count, uint32_t arity,
                    Destination destination) {
    Conversion conversion = {.sink = sink, .count = count, .tuples = tuples, .arity = arity};
    convert(&conversion, add_tuples, count, destination);
}

typedef struct Listing {
    const Table *source;
    Layout from;
    Columns columns;
    uint32_t *tuples;
    size_t *starts; // for each task, the number of its first tuple
} Listing;

static void list_rows(void *context, size_t task, unsigned worker) {
    (void)worker;
    const Listing *listing = context;
    const Table *source = listing->source;
    Layout from = listing->from;
    uint32_t arity = columns_count(listing->columns);
    uint32_t *out = listing->tuples + listing->starts[task] * arity;
    uint32_t tuple[MOST_COLUMNS];
    for (size_t i = task * ROWS_PER_TASK; i < (task + 1) * ROWS_PER_TASK && i < source->count;
         i++) {
        tuple_from_key(tuple, from.keys, table_row(source, i));
        SetReader reader;
        for (set_read(&reader, table_set(source, i));
             set_next_run(&reader, source->store->kernels);) {
            for (uint32_t j = 0; j < reader.count; j++, out += arity) {
                tuple[from.value] = reader.values[j];
                key_from_tuple(out, listing->columns, tuple);
            }
        }
    }
}

static void count_rows(void *context, size_t task, unsigned worker) {
    (void)worker;
    const Listing *listing = context;
    const Table *source = listing->source;
    size_t count = 0;
    for (size_t i = task * ROWS_PER_TASK; i < (task + 1) * ROWS_PER_TASK && i < source->count;
         i++) {
        count += set_count(table_set(source, i));
    }
    listing->starts[task + 1] = count;
}

// Sorting costs the same for each tuple, so it is for tables that have little in shared sets.
static bool is_better_sorted(const Table *source, Layout from, Destination destination) {
    const Table *table = destination.table;
    return (destination.layout.keys & column_bit(from.value)) &&
           destination.layout.value < MOST_COLUMNS && table->count == 0 && !table->prefers &&
           !destination.fresh &&
           source->tuples >= store_threshold(source->store, FEWEST_TUPLES_TO_SORT) &&
           source->tuples * sizeof(uint32_t) < table_bytes(source);
}

static void convert_by_sorting(const Table *source, Layout from, Destination destination) {
    Layout to = destination.layout;
    size_t tasks = (source->count + ROWS_PER_TASK - 1) / ROWS_PER_TASK;
    Listing listing = {source, from, layout_columns(to),
                       .starts = mem_zalloc(tasks + 1, sizeof(size_t))};
    pool_run(source->store->pool, tasks, count_rows, &listing);
    for (size_t i = 0; i < tasks; i++) {
        listing.starts[i + 1] += listing.starts[i];
    }
    uint32_t arity = columns_count(listing.columns);
    U32Vec list = {0};
    vec_reserve(&list, listing.starts[tasks] * arity);
    list.count = listing.starts[tasks] * arity;
    listing.tuples = list.items;
    pool_run(source->store->pool, tasks, list_rows, &listing);
    mem_free(listing.starts);
    uint32_t value = columns_count(to.keys & columns_below(to.value));
    bulk_fill(destination.table, layout_over(columns_below(arity), value), &list);
}

void convert_rows(Sink *sink, const Table *source, Layout layout, size_t first_row,
                  Destination destination) {
    if (first_row == 0 && is_better_sorted(source, layout, destination)) {
        convert_by_sorting(source, layout, destination);
        return;
    }
    Conversion conversion = {.sink = sink,
                             .first = first_row,
                             .count = source->count - first_row,
                             .source = source,
                             .from = layout};
    bool transposes = destination.layout.keys & column_bit(layout.value);
    convert(&conversion, add_rows, transposes ? source->tuples : conversion.count, destination);
}

bool convert_row_to_tuples(const Table *source, Layout layout, size_t row,
                           bool (*visit)(void *context, const uint32_t *tuple), void *context) {
    uint32_t tuple[NO_COLUMN + 1];
    tuple_from_key(tuple, layout.keys, table_row(source, row));
    SetReader reader;
    for (set_read(&reader, table_set(source, row));
         set_next_run(&reader, source->store->kernels);) {
        for (uint32_t i = 0; i < reader.count; i++) {
            tuple[layout.value] = reader.values[i];
            if (!visit(context, tuple)) {
                return false;
            }
        }
    }
    return true;
}

void convert_to_tuples(const Table *source, Layout layout,
                       bool (*visit)(void *context, const uint32_t *tuple), void *context) {
    for (size_t row = 0;
         row < source->count && convert_row_to_tuples(source, layout, row, visit, context); row++) {
    }
}
