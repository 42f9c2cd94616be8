#include "store/store.h"

#include "store/table.h"

enum {
    SIGHTING_SLOTS = 1 << 15,
    SIGHTING_COUNT_MASK = 15,
    LEAST_GARBAGE_BYTES = 4 << 20
};

Store *store_create(Pool *pool, const Kernels *kernels) {
    Store *store = mem_zalloc(1, sizeof *store);
    store->pool = pool;
    store->kernels = kernels;
    store->worker_count = pool_size(pool);
    store->workers = mem_zalloc(store->worker_count, sizeof(Worker));

    for (unsigned i = 0; i < store->worker_count; i++) {
        Worker *worker = &store->workers[i];
        worker->store = store;
        worker->kernels = worker->sum.kernels = kernels;
        worker->number = i;
    }
    shared_sets_reserve(&store->shared, 0);
    return store;
}

void store_destroy(Store *store) {
    for (unsigned i = 0; i < store->worker_count; i++) {
        Worker *worker = &store->workers[i];
        memo_free(&worker->memo);
        set_union_free(&worker->sum);
        set_buffer_free(&worker->difference);
        vec_free(&worker->operands);
        vec_free(&worker->grouped_sets);
        vec_free(&worker->groups);
        mem_free(worker->sightings);
    }
    shared_sets_free(&store->shared);
    memo_free(&store->lasting_memo);
    vec_free(&store->tables);
    mem_free(store->workers);
    mem_free(store);
}

void store_forget(Store *store) {
    for (unsigned i = 0; i < store->worker_count; i++) {
        memo_clear(&store->workers[i].memo);
    }
}

size_t store_collection_bytes(const Store *store) {
    return store->collection_threshold + store_threshold(store, LEAST_GARBAGE_BYTES);
}

void store_collect(Store *store) {
    if (store->shared.bytes < store_collection_bytes(store)) {
        return;
    }
    pool_finish_chores(store->pool); // one may be moving a table's rows
    store_forget(store);
    memo_clear(&store->lasting_memo);
    size_t rows = 0;
    vec_each (table, &store->tables) {
        rows += table_mark_shared(*table);
    }
    shared_sets_sweep(&store->shared);
    size_t live = store->shared.bytes;
    store->collection_threshold = live + live / 2 + 2 * rows;
}

bool worker_sights(Worker *worker, Set set, uint32_t times) {
    if (!worker->sightings) {
        worker->sightings = mem_zalloc(SIGHTING_SLOTS, sizeof *worker->sightings);
    }
    uint64_t hash = set_hash(set);
    hash = (hash ^ hash >> 32) * 0x9e3779b97f4a7c15U;
    uint32_t *slot = &worker->sightings[(hash >> 48) % SIGHTING_SLOTS];
    uint32_t fingerprint = (uint32_t)(hash >> 16) & ~(uint32_t)SIGHTING_COUNT_MASK;
    uint32_t count = (*slot ^ fingerprint) <= SIGHTING_COUNT_MASK ? *slot ^ fingerprint : 0;
    count += count < SIGHTING_COUNT_MASK;
    *slot = fingerprint | count;
    return count >= times;
}

Set worker_keep(Worker *worker, SetPool *pool, Set set) {
    if (!set_has_body(set) || set_is_shared(set)) {
        return set;
    }
    Set copy = set_pool_copy(pool, worker->kernels, set);
    if (!set_is_large(copy) || !worker_sights(worker, copy, 2)) {
        return copy;
    }
    Set shared = worker_share(worker, copy);
    set_pool_release(pool, copy);
    return shared;
}

Set shelter_keep(SetShelter *shelter, Worker *worker, Set set) {
    ptrdiff_t outside_bytes = shelter->pool.outside_bytes;
    Set kept = worker_keep(worker, &shelter->pool, set);
    if (shelter->pool.outside_bytes != outside_bytes) {
        vec_push(&shelter->large, kept);
    }
    return kept;
}

void shelter_clear(SetShelter *shelter) {
    while (shelter->large.count) {
        set_pool_release(&shelter->pool, vec_pop(&shelter->large));
    }
    set_pool_clear(&shelter->pool);
}

void shelter_free(SetShelter *shelter) {
    set_pool_free(&shelter->pool);
    vec_free(&shelter->large);
}
