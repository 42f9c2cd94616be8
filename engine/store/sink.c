#include "store/sink.h"

#include "store/products.h"

enum {
    // A batch may take a part of what the heap has, within bounds, and a part of what its target
    // takes.
    LEAST_BATCH_BYTES = 256 << 10,
    SPARSE_BATCH_BYTES = 1400 << 10,
    AMPLE_BATCH_BYTES = 2 << 20,
    HEAP_BYTES_PER_BATCH_BYTE = 48,
    TARGET_BYTES_PER_BATCH_BYTE = 24,
    SHARED_SETS_PER_BATCH = 1 << 13
};

// Tasks that are under way. Threads stop taking more once one of them has filled its lane.
typedef struct Progress {
    Sink *sink;
    PoolTask *task;
    void *context;
    size_t shared_bytes;
    atomic_bool is_full;
} Progress;

Sink *sink_create(Store *store) {
    Sink *sink = mem_zalloc(1, sizeof *sink);
    sink->store = store;
    sink->rows = batch_create(store);
    sink->products = batch_create(store);
    sink->shares = mem_zalloc(store->worker_count, sizeof *sink->shares);
    for (unsigned i = 0; i < store->worker_count; i++) {
        sink->shares[i].whole.kernels = store->kernels;
    }
    sink->rota = rota_create(store->worker_count);
    return sink;
}

void sink_destroy(Sink *sink) {
    for (unsigned i = 0; i < sink->store->worker_count; i++) {
        shelter_free(&sink->shares[i].copies);
        set_union_free(&sink->shares[i].whole);
    }
    batch_free(&sink->rows, sink->store);
    batch_free(&sink->products, sink->store);
    mem_free(sink->shares);
    mem_free(sink->rota);
    mem_free(sink);
}

Set sink_copy(Sink *sink, Worker *worker, Set set) {
    // An owned set is often passed on many times in a row.
    bool recurs = set_is_owned(set) && set_is_large(set);
    const Set *known = recurs ? memo_find(&worker->memo, &set, 1) : NULL;
    if (known) {
        return known[0];
    }
    Set kept = shelter_keep(&sink->shares[worker->number].copies, worker, set);
    if (recurs) {
        memo_add(&worker->memo, &set, 1, kept, SET_EMPTY);
    }
    return kept;
}

void sink_add_product(Sink *sink, Worker *worker, uint32_t *key, Set members, Set set) {
    set = sink_keep(sink, worker, set);
    // Sharing the members also puts off an expansion that would overfill the lane.
    size_t words = sink->rows.lanes[worker->number].records.count;
    if (set_is_large(members) && words * sizeof(uint32_t) > sink->lane_bytes) {
        const Set *known = set_is_owned(members) ? memo_find(&worker->memo, &members, 1) : NULL;
        Set shared = worker_share(worker, known ? known[0] : members);
        if (set_is_owned(members) && !known) {
            memo_add(&worker->memo, &members, 1, shared, SET_EMPTY);
        }
        members = shared;
    }
    if (!set_is_shared(members)) {
        product_expand(sink, worker, key, members, set);
        return;
    }
    uint32_t width = sink->feed->target->width;
    uint32_t product_key[MOST_KEY_WORDS];
    key[sink->feed->product_column] = 0;
    row_put_set(product_key, 0, members);
    memcpy(product_key + SET_WORDS, key, width * sizeof *key);
    lane_add(&sink->products.lanes[worker->number], product_key, SET_WORDS + width, set);
}

static void merge_products(Sink *sink) {
    for (unsigned i = 0; i < sink->store->worker_count; i++) {
        if (sink->products.lanes[i].records.count == 0) {
            continue;
        }
        if (!sink->product_table) {
            sink->product_table = table_create(sink->store, SET_WORDS + sink->feed->target->width);
            sink->product_table->has_set_in_key = true;
        }
        batch_merge(&sink->products, sink->product_table, NULL);
    }
}

static void close_unions(Sink *sink) {
    for (unsigned i = 0; i < sink->store->worker_count; i++) {
        Set set = set_union_finish(&sink->shares[i].whole);
        if (set != SET_EMPTY) {
            lane_add(&sink->rows.lanes[i], &(uint32_t){0}, 0,
                     sink_keep(sink, &sink->store->workers[i], set));
        }
    }
}

static void flush(Sink *sink) {
    if (sink->feed->target->width == 0) {
        close_unions(sink);
    }
    merge_products(sink);
    batch_merge(&sink->rows, sink->feed->target, sink->feed->fresh);
    store_forget(sink->store);
    for (unsigned i = 0; i < sink->store->worker_count; i++) {
        shelter_clear(&sink->shares[i].copies);
    }
    store_collect(sink->store);
}

static void take_tasks(void *context, size_t turn, unsigned worker) {
    (void)turn;
    Progress *progress = context;
    const Sink *sink = progress->sink;
    const SetPool *pool = &sink->shares[worker].copies.pool;
    for (size_t task; !progress->is_full && rota_take(sink->rota, worker, &task);) {
        progress->task(progress->context, task, worker);
        size_t words =
            sink->rows.lanes[worker].records.count + sink->products.lanes[worker].records.count;
        size_t copies = pool->slab_bytes - pool->room + (size_t)pool->outside_bytes;
        if (words * sizeof(uint32_t) + copies / 4 > sink->lane_bytes ||
            sink->store->shared.bytes > progress->shared_bytes) {
            progress->is_full = true;
        }
    }
}

// A larger batch unites more sets before their row is changed, which gains a sparse table nothing.
static size_t batch_bytes(const Table *target) {
    size_t bytes = LEAST_BATCH_BYTES + heap_bytes(heap_current()) / HEAP_BYTES_PER_BATCH_BYTE;
    bool is_sparse = target->count > 0 && table_is_sparse(target);
    size_t most = is_sparse ? SPARSE_BATCH_BYTES : AMPLE_BATCH_BYTES;
    return store_threshold(target->store, bytes < most ? bytes : most) +
           (is_sparse ? 0 : table_bytes(target) / TARGET_BYTES_PER_BATCH_BYTE);
}

bool sink_run_tasks(Sink *sink, size_t count, PoolTask *task, void *context) {
    Store *store = sink->store;
    if (count == 1) {
        sink->lane_bytes = AMPLE_BATCH_BYTES;
        task(context, 0, 0);
        flush(sink);
        return true;
    }
    Progress progress = {.sink = sink, .task = task, .context = context};
    rota_fill(sink->rota, count);
    while (rota_left(sink->rota) > 0) {
        const Feed *feed = sink->feed;
        if (feed->byte_limit && table_bytes(feed->target) > feed->byte_limit) {
            return false;
        }
        sink->lane_bytes = batch_bytes(feed->target) / (store->worker_count > 1 ? 2 : 1);
        progress.shared_bytes = store_collection_bytes(store) + store->shared.bytes / 4;
        progress.is_full = false;
        shared_sets_reserve(&store->shared, SHARED_SETS_PER_BATCH);
        pool_run(store->pool, store->worker_count, take_tasks, &progress);
        flush(sink);
    }
    return true;
}

bool sink_run(Sink *sink, const Feed *feed) {
    sink->feed = feed;
    bool is_complete =
        sink_run_tasks(sink, feed->task_count, feed->task, feed->context) && products_expand(sink);
    table_destroy(sink->product_table);
    sink->product_table = NULL;
    return is_complete;
}
