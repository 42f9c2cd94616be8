#include "update/rebuild.h"

#include "eval/arrivals.h"
#include "eval/fixpoint.h"
#include "state/transfer.h"
#include "update/eligibility.h"

enum {
    // A history that gains more than one row for this many is made anew.
    ROWS_PER_ADDED_ROW = 8
};

typedef struct Loading {
    Database *database;
    const State *state;
} Loading;

static bool is_earlier(const Database *database, uint32_t relation) {
    return database->source->relations[relation].stratum != database->stratum;
}

static void load(RelationState *relation, const Archive *archive) {
    extent_free(relation->full);
    archive_unpack(archive, extent_settle(relation->full, archive->shape.layout.value)->table);
    relation->is_released = false;
}

static void load_relation(void *context, uint32_t index) {
    const Loading *loading = context;
    RelationState *relation = &loading->database->relations[index];
    if (relation->is_released && is_earlier(loading->database, index)) {
        load(relation, &loading->state->holdings[index].tuples);
    }
}

// A rule with an empty atom derives nothing, whatever its other relations have.
static void load_inputs(Database *database, const State *state, const Rule *rule) {
    for (uint32_t i = 0; i < rule->body.count; i++) {
        const Literal *literal = &rule->body.literals[i];
        if (literal->kind == LITERAL_ATOM && is_earlier(database, literal->relation) &&
            database->relations[literal->relation].is_released &&
            state->holdings[literal->relation].tuples.rows == 0) {
            return;
        }
    }
    body_visit_relations(&rule->body, load_relation, &(Loading){database, state});
}

// Empties the relation's archive, and gives it the layout of the evaluator's table.
static Table *prepare_archive(Database *database, State *state, uint32_t relation) {
    Holding *holding = &state->holdings[relation];
    RelationState *computed = &database->relations[relation];
    const Index *primary = extent_settle(computed->full, holding->tuples.shape.layout.value);
    archive_clear(&holding->tuples);
    state_set_layout(state, relation, primary->layout.value);
    return primary->table;
}

static void drop_indexes(RelationState *relation) {
    relation_measure(relation);
    extent_drop_derived(relation->full);
}

static void archive_arrivals(Backlog *backlog, Table *arrivals, Archive *history) {
    if (history->rows > (uint64_t)ROWS_PER_ADDED_ROW * arrivals->count) {
        archive_add(history, arrivals);
        table_destroy(arrivals);
    } else {
        archive_unpack(history, arrivals);
        archive_clear(history);
        backlog_add(backlog, arrivals, history);
    }
}

// The history comes first, so that another thread sorts it in the meantime.
static void archive_result(Database *database, Revision *revision, uint32_t relation) {
    RelationState *computed = &database->relations[relation];
    Table *table = prepare_archive(database, &revision->state, relation);
    drop_indexes(computed);
    Table *arrivals = computed->arrivals;
    computed->arrivals = NULL;
    if (arrivals) {
        archive_arrivals(&revision->backlog, arrivals, &revision->state.holdings[relation].history);
    }
    if (revision->has_results) {
        change_replace(revision, relation, table);
    }
}

static void stow_arrivals(void *context, Table *arrivals, size_t first) {
    archive_stow(context, arrivals, first);
}

// Returns the time that the rules took.
static uint64_t compute(Database *database, Revision *revision, uint32_t index,
                        Table *const *pending) {
    State *state = &revision->state;
    const Stratum *stratum = &database->program.strata[index];
    for (uint32_t i = 0; i < stratum->rule_count; i++) {
        load_inputs(database, state, &stratum->rules[i]);
    }
    database->records_arrivals =
        stratum->is_recursive && stratum_can_be_updated(database->source, stratum);
    database->keeps_layouts = revision->has_results;
    database->next_rank = state->strata[index].next_rank;
    uint64_t start = clock_effort();
    fixpoint_compute(database, stratum, pending);
    uint64_t time = clock_effort() - start;
    rank_take(&database->next_rank);
    state->strata[index].next_rank = database->next_rank;
    for (uint32_t i = 0; i < stratum->relation_count; i++) {
        archive_result(database, revision, stratum->relations[i]);
    }
    return time;
}

void rebuild_stratum(Database *database, Revision *revision, uint32_t index) {
    State *state = &revision->state;
    const Stratum *stratum = &database->program.strata[index];
    for (uint32_t i = 0; i < stratum->relation_count; i++) {
        RelationState *relation = &database->relations[stratum->relations[i]];
        const Archive *before = &revision->changes[stratum->relations[i]].before;
        archive_clear(&state->holdings[stratum->relations[i]].history);
        extent_free(relation->full);
        relation->is_released = false;
        if (before->rows > 0) {
            extent_settle(relation->full, before->shape.layout.value);
        }
    }
    database->stow = stow_arrivals;
    database->stow_context = &state->vault;
    state->strata[index].next_rank = 0;
    state->strata[index].cost = compute(database, revision, index, NULL);
    database->stow = NULL;
}

void rebuild_rest(Database *database, Revision *revision, uint32_t index, Table *const *pending) {
    State *state = &revision->state;
    const Stratum *stratum = &database->program.strata[index];
    for (uint32_t i = 0; i < stratum->relation_count; i++) {
        uint32_t relation = stratum->relations[i];
        load(&database->relations[relation], &state->holdings[relation].tuples);
    }
    compute(database, revision, index, pending);
}

void rebuild_release(Database *database, Revision *revision, uint32_t relation) {
    RelationState *released = &database->relations[relation];
    if (!revision->has_results) {
        // A computed relation has its layout, and the backlog may be at work on its history.
        if (released->full == &released->facts) {
            prepare_archive(database, &revision->state, relation);
        }
        drop_indexes(released);
        Archive *archive = &revision->state.holdings[relation].tuples;
        backlog_add(&revision->backlog, extent_replace(released->full, archive_table(archive)),
                    archive);
    }
    extent_free(released->full);
    released->is_released = true;
}
