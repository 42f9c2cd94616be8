#include "eval/gate.h"

typedef struct Candidates {
    const RelationState *relation;
    U32Vec tuples;
} Candidates;

static Table *create_like(const Table *model) {
    Table *table = table_create(model->store, model->width);
    table->prefers = model->prefers;
    table->preference = model->preference;
    return table;
}

Gate *gate_create(const RelationState *relation) {
    const Table *table = relation_table(relation);
    Gate *gate = mem_zalloc(1, sizeof *gate);
    gate->offered = create_like(table);
    gate->offered->needs_exact_news = true;
    gate->candidates = create_like(table);
    gate->doomed = table_create(table->store, table->width);
    for (uint32_t i = 0; i < relation->declared->choice_key_count; i++) {
        uint32_t width = columns_count(relation->declared->choice_keys[i]);
        vec_push(&gate->taken, table_create(table->store, width));
    }
    return gate;
}

void gate_destroy(Gate *gate) {
    if (!gate) {
        return;
    }
    table_destroy(gate->offered);
    table_destroy(gate->candidates);
    table_destroy(gate->doomed);
    vec_each (table, &gate->taken) {
        table_destroy(*table);
    }
    vec_free(&gate->taken);
    mem_free(gate);
}

static bool list_candidate(void *context, const uint32_t *tuple) {
    Candidates *candidates = context;
    vec_append(&candidates->tuples, tuple, candidates->relation->declared->arity);
    return true;
}

static int compare_tuples(const void *left, const void *right, void *context) {
    const RelationState *relation = context;
    int order = 0;
    for (uint32_t i = 0; order == 0 && i < relation->declared->arity; i++) {
        order = value_compare_for_choice(relation->database->values,
                                         relation->declared->columns[i].type,
                                         ((const Value *)left)[i], ((const Value *)right)[i]);
    }
    return order;
}

// Takes the tuple's key in every choice domain, if all are free.
static bool claim_keys(const RelationState *relation, const uint32_t *tuple) {
    uint32_t key[MOST_COLUMNS] = {0};
    for (size_t i = 0; i < relation->gate->taken.count; i++) {
        Table *taken = relation->gate->taken.items[i];
        key_from_tuple(key, relation->declared->choice_keys[i], tuple);
        table_index(taken);
        if (table_find(taken, key) != TABLE_NO_ROW) {
            return false;
        }
    }
    for (size_t i = 0; i < relation->gate->taken.count; i++) {
        key_from_tuple(key, relation->declared->choice_keys[i], tuple);
        table_append(relation->gate->taken.items[i], key, SET_EMPTY);
    }
    return true;
}

static void admit_choices(RelationState *relation, Destination destination) {
    uint32_t arity = relation->declared->arity;
    Candidates candidates = {.relation = relation};
    convert_to_tuples(relation->gate->candidates, relation->layout, list_candidate, &candidates);
    uint32_t *tuples = candidates.tuples.items;
    size_t count = candidates.tuples.count / arity;
    qsort_r(tuples, count, arity * sizeof *tuples, compare_tuples, relation);
    size_t chosen = 0;
    for (size_t i = 0; i < count; i++) {
        if (claim_keys(relation, tuples + i * arity)) {
            memmove(tuples + chosen++ * arity, tuples + i * arity, arity * sizeof *tuples);
        }
    }
    convert_tuples(relation->database->sink, tuples, chosen, arity, destination);
    vec_free(&candidates.tuples);
}

void gate_admit(RelationState *relation) {
    Gate *gate = relation->gate;
    if (gate->candidates->count == 0) {
        return;
    }
    Destination destination = {relation_table(relation), relation->layout, relation->fresh};
    if (gate->taken.count > 0) {
        admit_choices(relation, destination);
    } else {
        convert_rows(relation->database->sink, gate->candidates, relation->layout, 0, destination);
    }
    table_clear(gate->candidates);
}

static void remove_all(Table *table, const Table *doomed) {
    table_index(table);
    for (size_t i = 0; i < doomed->count; i++) {
        uint32_t row = table_find(table, table_row(doomed, i));
        if (row != TABLE_NO_ROW) {
            table_remove(table, row, table_set(doomed, i));
        }
    }
}

void gate_purge(RelationState *relation) {
    Table *doomed = relation->gate->doomed;
    if (doomed->count == 0) {
        return;
    }
    remove_all(relation_table(relation), doomed);
    extent_consolidate(&relation->delta);
    Table *delta = extent_primary(&relation->delta)->table;
    remove_all(delta, doomed);
    extent_replace(&relation->delta, delta);
    table_clear(doomed);
}
