// Runs a pipeline: readies its indexes, and shares out the rows of its outermost loop.
#include "eval/pipeline.h"

#include "eval/clock.h"
#include "include/flowlog.h"
#include "store/set_algebra.h"

#include <math.h>

enum {
    ROWS_PER_TASK = 256,
    TUPLES_PER_TASK = 8192,
    NANOSECONDS_PER_TASK = 20000,
    // A source with few rows has its sets cut into pieces, if it loops over them anyway.
    PIECES_PER_WORKER = 8,
    FEWEST_VALUES_PER_PIECE = 256,
    // A smaller table stays in the cache by itself.
    FEWEST_ROWS_TO_DEFER = 1 << 14,
    FEWEST_LOOKUPS_TO_DEFER = 4,
    TURNS_PER_TIME_CHECK = 1 << 14
};

typedef enum Verdict {
    VERDICT_OPEN,
    VERDICT_GO_ON,
    VERDICT_GIVE_UP
} Verdict;

struct Executor {
    Sink *sink;
    Frame *frames;
    uint64_t runs;
    U32Vec rows;
    SetBuffer piece;

    const Pipeline *pipeline;
    Morsel source;
    size_t task_count;
    Errand *errand;
    atomic_uint_fast64_t start; // the time of the first look at the clock
    _Atomic(Verdict) verdict;
};

Executor *executor_create(Sink *sink, Values *values) {
    Store *store = sink->store;
    Executor *executor = mem_zalloc(1, sizeof *executor);
    executor->sink = sink;
    executor->frames = mem_zalloc(store->worker_count, sizeof(Frame));
    for (unsigned i = 0; i < store->worker_count; i++) {
        executor->frames[i] = (Frame){
            .worker = &store->workers[i], .sink = sink, .tables = values, .executor = executor};
    }
    return executor;
}

static void free_scratch(Frame *frame) {
    for (size_t i = 0; i < frame->slot_capacity; i++) {
        set_buffer_free(&frame->scratch[i].buffer);
        vec_free(&frame->scratch[i].queue);
        if (frame->scratch[i].sum) {
            set_union_free(frame->scratch[i].sum);
            mem_free(frame->scratch[i].sum);
        }
    }
    mem_free(frame->scratch);
    mem_free(frame->sets);
}

void executor_destroy(Executor *executor) {
    for (unsigned i = 0; i < executor->sink->store->worker_count; i++) {
        free_scratch(&executor->frames[i]);
        mem_free(executor->frames[i].values);
    }
    mem_free(executor->frames);
    vec_free(&executor->rows);
    set_buffer_free(&executor->piece);
    mem_free(executor);
}

static void load_frame(Frame *frame, const Pipeline *pipeline) {
    size_t variables = pipeline->query.rule->variable_count;
    if (frame->value_capacity < variables + pipeline->constants.count) {
        frame->value_capacity = variables + pipeline->constants.count;
        mem_free(frame->values);
        frame->values = mem_zalloc(frame->value_capacity + CACHE_PADDING, sizeof(Value));
    }
    if (frame->slot_capacity < pipeline->slot_count) {
        free_scratch(frame);
        frame->slot_capacity = 2 * (size_t)pipeline->slot_count;
        frame->sets = mem_zalloc(frame->slot_capacity + CACHE_PADDING, sizeof(Set));
        frame->scratch = mem_zalloc(frame->slot_capacity, sizeof(Scratch));
    }
    for (size_t i = 0; i < pipeline->constants.count; i++) {
        frame->values[variables + i] = pipeline->constants.items[i];
    }
    for (size_t i = 0; i < pipeline->slot_count; i++) {
        frame->scratch[i].memo = frame->scratch[i].cores = (Trial){0};
    }
}

// How much of the outermost loop is done, roughly.
static double part_done(const Executor *executor, const Frame *frame) {
    double tasks = (double)executor->task_count;
    double position = ((double)frame->morsel.first + 0.5) / (double)executor->source.end * tasks;
    double others = tasks > 1 ? tasks - (double)rota_left(executor->sink->rota) - 1 : 0;
    return (others + fmax(position - floor(position), 1e-9)) / tasks;
}

bool frame_check_time(Frame *frame) {
    Executor *executor = frame->executor;
    frame->fuel = (int64_t)store_threshold(frame->worker->store, TURNS_PER_TIME_CHECK);
    if (executor->verdict == VERDICT_OPEN) {
        uint64_t now = clock_nanoseconds();
        uint_fast64_t start = 0;
        bool is_first = atomic_compare_exchange_strong(&executor->start, &start, now);
        double done = part_done(executor, frame);
        Verdict open = VERDICT_OPEN;
        Verdict verdict = done < executor->errand->expected ? VERDICT_GIVE_UP : VERDICT_GO_ON;
        if (!is_first && now > start + executor->errand->patience &&
            atomic_compare_exchange_strong(&executor->verdict, &open, verdict)) {
            executor->errand->projected = (double)(now - start) / done;
        }
    }
    frame->is_stopped = executor->verdict == VERDICT_GIVE_UP;
    return !frame->is_stopped;
}

static void run_task(void *context, size_t task, unsigned worker) {
    Executor *executor = context;
    Frame *frame = &executor->frames[worker];
    if (executor->verdict == VERDICT_GIVE_UP) {
        return;
    }
    if (frame->run != executor->runs) {
        frame->run = executor->runs;
        frame->is_stopped = false;
        load_frame(frame, executor->pipeline);
    }
    frame->morsel = executor->source;
    if (executor->task_count > 1) {
        frame->morsel.first = executor->source.end * task / executor->task_count;
        frame->morsel.end = executor->source.end * (task + 1) / executor->task_count;
    }
    run_loops(executor->pipeline->first, frame);
}

static void prepare_read(Operation *read, const Query *query) {
    Access access = read->step->access;
    if (access == ACCESS_PRESENCE) {
        read->passes = (extent_size(read->extent) > 0) == (read->literal->kind == LITERAL_ATOM);
        return;
    }
    const void *owner = query->disabled & FLOWLOG_OPTIMIZE_SHARING ? query->rule : NULL;
    Index *index = extent_index(read->extent, read->step->layout, access == ACCESS_LOOKUP, owner);
    read->table = index->table;
    if (access == ACCESS_GROUP) {
        read->groups = extent_grouping(read->extent, index, read->key_columns);
    }
    if (read->run == run_search || read->run == run_deferred) {
        bool is_large =
            read->table->count >= store_threshold(read->table->store, FEWEST_ROWS_TO_DEFER) &&
            read->key.count > 0;
        read->run =
            is_large && read->step->arrivals >= FEWEST_LOOKUPS_TO_DEFER ? run_deferred : run_search;
    }
}

// The rows that the source's constant key selects.
static Morsel select_rows(Executor *executor, const Operation *source) {
    if (source->step->access == ACCESS_SCAN) {
        return (Morsel){.table = source->table, .end = source->table->count};
    }
    const Pipeline *pipeline = executor->pipeline;
    uint32_t *key = executor->frames->key;
    for (uint32_t i = 0; i < source->key.count; i++) {
        key[i] =
            pipeline->constants.items[source->key.items[i] - pipeline->query.rule->variable_count];
    }
    executor->rows.count = 0;
    if (source->step->access == ACCESS_LOOKUP) {
        uint32_t row = table_find(source->table, key);
        vec_append(&executor->rows, &row, row != TABLE_NO_ROW);
    } else {
        GroupView group;
        group_view(grouping_find(source->groups, grouping_digest(key, source->key.count)), &group);
        vec_append(&executor->rows, group.rows, group.count);
    }
    return (Morsel){source->table, executor->rows.items, 0, executor->rows.count};
}

static Table *cut_into_pieces(Executor *executor, size_t piece_size) {
    Store *store = executor->sink->store;
    const Morsel *source = &executor->source;
    Table *pieces = table_create(store, source->table->width);
    for (size_t i = 0; i < source->end; i++) {
        const uint32_t *row = table_row(source->table, source->rows ? source->rows[i] : i);
        Set set = row_set(row, pieces->width);
        size_t parts = (set_count(set) + piece_size - 1) / piece_size;
        for (size_t part = 0; part < parts; part++) {
            Set piece = set_part(store->kernels, set, part, parts, &executor->piece);
            table_append(pieces, row,
                         set_pool_copy(&pieces->shares[0].pool, store->kernels, piece));
        }
    }
    return pieces;
}

// Decides on the number of tasks. Returns the table of pieces, if the source needed one.
static Table *share_out(Executor *executor) {
    const Pipeline *pipeline = executor->pipeline;
    const Store *store = executor->sink->store;
    Morsel *source = &executor->source;
    uint64_t tuples = source->rows ? source->end : source->table->tuples;
    if (source->rows && source->end == 1) {
        tuples = set_count(table_set(source->table, source->rows[0]));
    }
    size_t wanted = source->end / ROWS_PER_TASK + (size_t)fmin(pipeline->route->cost, 1e12) /
                                                      store_threshold(store, NANOSECONDS_PER_TASK);
    size_t least_piece = store_threshold(store, FEWEST_VALUES_PER_PIECE);
    wanted += pipeline->expands_source ? tuples / TUPLES_PER_TASK : 0;
    if (wanted < 2 || source->end == 0) {
        return NULL;
    }
    Table *pieces = NULL;
    size_t enough = (size_t)PIECES_PER_WORKER * store->worker_count;
    if (pipeline->expands_source && source->end < enough && tuples / 2 > least_piece) {
        size_t count = (wanted < enough ? wanted : enough) + tuples / TUPLES_PER_TASK / 8;
        pieces = cut_into_pieces(executor, tuples / count + least_piece);
        *source = (Morsel){.table = pieces, .end = pieces->count};
    }
    executor->task_count = wanted < source->end ? wanted : source->end;
    return pieces;
}

bool executor_run(Executor *executor, const Pipeline *pipeline, Errand *errand) {
    vec_each (read, &pipeline->reads) {
        prepare_read(*read, &pipeline->query);
    }
    executor->pipeline = pipeline;
    executor->errand = errand;
    executor->runs++;
    executor->task_count = 1;
    Table *pieces = NULL;
    if (pipeline->source) {
        executor->source = select_rows(executor, pipeline->source);
        pieces = share_out(executor);
    }
    atomic_init(&executor->start, 0);
    atomic_init(&executor->verdict,
                errand->patience && pipeline->source ? VERDICT_OPEN : VERDICT_GO_ON);
    Feed feed = {.target = errand->target,
                 .fresh = errand->fresh,
                 .task = run_task,
                 .context = executor,
                 .task_count = executor->task_count,
                 .product_column = pipeline->product_column,
                 .byte_limit = errand->byte_limit,
                 .reads_target = pipeline->reads_head};
    bool is_complete = sink_run(executor->sink, &feed);
    table_destroy(pieces);
    return is_complete && executor->verdict != VERDICT_GIVE_UP;
}
