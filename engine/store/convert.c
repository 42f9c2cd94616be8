#include "store/convert.h"

enum {
    TUPLES_PER_TASK = 4096,
    TUPLES_PER_SLICE = 1 << 17,
    MOST_SLICES = 128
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
    uint32_t tuple[ROW_NUMBER_COLUMN + 1] = {0};
    uint32_t key[MOST_COLUMNS] = {0};
    for (size_t i = task_start(conversion, task), end = task_start(conversion, task + 1); i < end;
         i++) {
        Set set = table_set(conversion->source, i);
        if (set == SET_EMPTY && to.value != ROW_NUMBER_COLUMN) {
            continue;
        }
        tuple_from_key(tuple, from.keys, table_row(conversion->source, i));
        tuple[ROW_NUMBER_COLUMN] = (uint32_t)i;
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

static size_t slice_of(const uint32_t *tuple, Columns keys, size_t slices) {
    uint64_t hash = 0;
    for (; keys; keys &= keys - 1) {
        hash = (hash + (tuple[columns_first(keys)] >> (keys & (keys - 1) ? 0 : 4))) *
               0xd6e8feb86659fd93U;
        hash ^= hash >> 32;
    }
    return (hash >> 32) * slices >> 32;
}

// Reorders the tuples so that those with equal keys are in one slice. Sets where each slice ends.
static void slice_tuples(const U32Vec *list, uint32_t arity, Columns keys, size_t slices,
                         size_t *ends) {
    uint32_t *words = list->items;
    size_t next[MOST_SLICES] = {0};
    for (size_t i = 0; i < list->count; i += arity) {
        ends[slice_of(words + i, keys, slices)] += arity;
    }
    for (size_t i = 1; i < slices; i++) {
        next[i] = ends[i - 1];
        ends[i] += ends[i - 1];
    }
    // Each swap puts one tuple in place. Sweeping, not chasing cycles, lets the swaps overlap.
    for (bool is_done = slices == 1; !is_done;) {
        is_done = true;
        for (size_t slice = 0; slice < slices; slice++) {
            for (size_t i = next[slice]; i < ends[slice]; i += arity) {
                size_t *place = &next[slice_of(words + i, keys, slices)];
                __builtin_prefetch(words + (*place + 32 < list->count ? *place + 32 : i), 1);
                for (size_t j = 0; j < arity; j++) {
                    uint32_t word = words[i + j];
                    words[i + j] = words[*place + j];
                    words[*place + j] = word;
                }
                *place += arity;
                is_done = false;
            }
        }
    }
}

void convert_list(Sink *sink, U32Vec *tuples, uint32_t arity, Table *table, Layout layout) {
    size_t slices = tuples->count / arity / store_threshold(sink->store, TUPLES_PER_SLICE) + 1;
    slices = slices < MOST_SLICES ? slices : MOST_SLICES;
    size_t ends[MOST_SLICES] = {0};
    slice_tuples(tuples, arity, layout.keys, slices, ends);
    while (slices-- > 0) {
        size_t start = slices ? ends[slices - 1] : 0;
        Conversion conversion = {.sink = sink,
                                 .to = layout,
                                 .count = (ends[slices] - start) / arity,
                                 .tuples = tuples->items + start,
                                 .arity = arity};
        conversion.task_count = conversion.count / TUPLES_PER_TASK + 1;
        pool_run(sink->store->pool, conversion.task_count, add_tuples, &conversion);
        batch_append(&sink->rows, table);
        tuples->items = mem_resize(tuples->items, start, sizeof *tuples->items);
    }
    vec_free(tuples);
}

void convert_rows(Sink *sink, const Table *source, Layout layout, size_t first_row,
                  Destination destination) {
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
