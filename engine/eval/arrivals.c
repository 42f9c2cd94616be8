#include "eval/arrivals.h"

enum {
    // A longer record would dwarf the relation. What arrives after it gets one last rank.
    FREE_ARRIVALS = 1 << 22,
    ARRIVALS_PER_KEY = 32,
    BYTES_PER_STOWING = 4 << 20
};

static void add_arrival(RelationState *relation, const uint32_t *row, uint32_t rank) {
    Table *arrivals = relation->arrivals;
    Worker *worker = arrivals->store->workers;
    uint32_t width = arrivals->width - 1;
    Set set = row_set(row, width);
    if (set_is_large(set)) {
        set = worker_share(worker, set);
        arrivals->shares[0].holds_shared = true;
        relation->unstowed_bytes += set_bytes(set);
    } else if (set_has_body(set)) {
        set = set_pool_copy(&arrivals->shares[0].pool, worker->kernels, set);
    }
    uint32_t *arrival = table_extend(arrivals, 1);
    row_put(arrival, row, width, SET_EMPTY);
    arrival[width] = rank;
    row_put_set(arrival, width + 1, set);
}

void arrivals_record(Database *database, RelationState *relation, size_t end) {
    Table *arrivals = relation->arrivals;
    if (!arrivals || relation->recorded == end || database->has_last_rank) {
        return;
    }
    if (arrivals->count > store_threshold(database->store, FREE_ARRIVALS) +
                              (size_t)ARRIVALS_PER_KEY * relation_table(relation)->count) {
        database->has_last_rank = true;
        return;
    }
    uint32_t rank = rank_take(&database->next_rank);
    shared_sets_reserve(&database->store->shared, (end - relation->recorded) / SET_LARGE);
    for (; relation->recorded < end; relation->recorded++) {
        add_arrival(relation, table_row(relation->fresh, relation->recorded), rank);
    }
}

void arrivals_end_round(Database *database, RelationState *relation) {
    relation->recorded = 0;
    if (database->stow &&
        relation->unstowed_bytes > store_threshold(database->store, BYTES_PER_STOWING)) {
        database->stow(database->stow_context, relation->arrivals, relation->stowed);
        relation->stowed = relation->arrivals->count;
        relation->unstowed_bytes = 0;
    }
}

void arrivals_finish(Database *database, RelationState *relation) {
    Table *arrivals = relation->arrivals;
    Table *table = relation_table(relation);
    for (size_t i = 0; arrivals && database->has_last_rank && i < table->count; i++) {
        add_arrival(relation, table_row(table, i), database->next_rank);
    }
    relation->stowed = relation->unstowed_bytes = 0;
    if (!arrivals || !table->prefers) {
        return;
    }
    // A value that a better one has replaced is not in the relation.
    table_index(table);
    for (size_t i = 0; i < arrivals->count; i++) {
        uint32_t *arrival = table_row(arrivals, i);
        if (row_set(arrival, arrivals->width) != table_get(table, arrival)) {
            row_put_set(arrival, arrivals->width, SET_EMPTY);
        }
    }
}
