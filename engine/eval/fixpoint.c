#include "eval/fixpoint.h"

#include "eval/arrivals.h"
#include "eval/closure.h"
#include "eval/evaluator.h"
#include "eval/gate.h"
#include "eval/intermediates.h"
#include "eval/variant.h"
#include "plan/set_column.h"

enum {
    // A delta with more values than this per row is worth uniting by key before it is read.
    DENSE_DELTA = 2,
    ROUNDS_PER_BATCH_REVIEW = 4,
    TUPLES_PER_PROGRESS_CALL = 1 << 12
};

// A variant, and the relation whose delta it reads.
typedef struct Trigger {
    const RelationState *relation;
    const RelationState *head;
    Variant *variant;
} Trigger;

typedef struct Fixpoint {
    Database *database;
    const Stratum *stratum;
    VEC(Trigger) triggers; // those of one rule are adjacent
    Table *const *pending; // NULL unless it resumes
    bool has_removals;
    uint64_t rounds;
    uint64_t reported_tuples;
} Fixpoint;

static RelationState *member(const Fixpoint *fixpoint, uint32_t position) {
    return &fixpoint->database->relations[fixpoint->stratum->relations[position]];
}

static bool prefers_value(const void *context, uint32_t value, uint32_t other) {
    const RelationState *relation = context;
    const Relation *declared = relation->declared;
    const Type *type = declared->columns[declared->best_column].type;
    int order = type->kind == TYPE_NUMBER
                    ? ((int32_t)value > (int32_t)other) - ((int32_t)value < (int32_t)other)
                    : value_compare(relation->database->values, type, value, other);
    return declared->best == AGGREGATE_MIN ? order < 0 : order > 0;
}

static Table *adopt_preference(Table *table, const RelationState *relation) {
    table->prefers = relation->declared->best == AGGREGATE_NONE ? NULL : prefers_value;
    table->preference = relation;
    return table;
}

// Whether the result could depend on the order of work within a round.
static bool needs_gates(const Fixpoint *fixpoint) {
    const Stratum *stratum = fixpoint->stratum;
    bool keeps_best = false;
    for (uint32_t i = 0; i < stratum->relation_count; i++) {
        keeps_best |= member(fixpoint, i)->declared->best != AGGREGATE_NONE;
        if (member(fixpoint, i)->declared->choice_key_count > 0) {
            return true;
        }
    }
    for (size_t i = 1; keeps_best && i < fixpoint->triggers.count; i++) {
        if (fixpoint->triggers.items[i].variant->rule ==
            fixpoint->triggers.items[i - 1].variant->rule) {
            return true;
        }
    }
    return fixpoint->has_removals || (fixpoint->database->observer && stratum->is_recursive);
}

static void open_relation(const Fixpoint *fixpoint, uint32_t position, bool is_gated) {
    Database *database = fixpoint->database;
    RelationState *relation = member(fixpoint, position);
    uint32_t *column = &database->set_columns[fixpoint->stratum->relations[position]];
    const Index *primary = extent_settle(relation->full, *column);
    *column = primary->layout.value;
    relation->layout = primary->layout;
    adopt_preference(primary->table, relation);
    relation->full->is_volatile = primary->table->prefers;
    primary->table->needs_exact_news = is_gated;
    if (fixpoint->stratum->is_recursive) {
        adopt_preference(extent_settle(&relation->delta, *column)->table, relation);
        relation->fresh =
            fixpoint->pending
                ? fixpoint->pending[position]
                : adopt_preference(table_create(database->store, primary->table->width), relation);
        relation->recorded = relation->fresh->count;
    }
    if (database->records_arrivals) {
        relation->arrivals = table_create(database->store, primary->table->width + 1);
    }
    Destination destination = {primary->table, relation->layout, relation->fresh};
    if (is_gated) {
        relation->gate = gate_create(relation);
        destination.table = relation->gate->offered;
        destination.fresh = relation->gate->candidates;
    }
    const Extent *facts = &relation->facts;
    convert_tuples(database->sink, facts->listed.items, facts->listed_count, facts->arity,
                   destination);
}

static void close_relation(RelationState *relation) {
    closure_destroy(relation->closure);
    gate_destroy(relation->gate);
    table_destroy(relation->fresh);
    extent_free(&relation->delta);
    extent_drop_derived(relation->full);
    relation->full->is_volatile = false;
    relation->closure = NULL;
    relation->gate = NULL;
    relation->fresh = NULL;
}

static void list_triggers(Fixpoint *fixpoint) {
    const Stratum *stratum = fixpoint->stratum;
    for (uint32_t i = 0; i < stratum->rule_count; i++) {
        const Rule *rule = &stratum->rules[i];
        fixpoint->has_removals |= rule->removes;
        for (uint32_t j = 0; j < rule->body.count; j++) {
            if (literal_is_recursive(&fixpoint->database->program, rule, j)) {
                Variant *variant = mem_zalloc(1, sizeof *variant);
                variant->rule = rule;
                variant->delta_literal = j;
                const RelationState *relations = fixpoint->database->relations;
                vec_push(&fixpoint->triggers, (Trigger){&relations[rule->body.literals[j].relation],
                                                        &relations[rule->head.relation], variant});
            }
        }
    }
}

static void record_arrivals(Database *database, RelationState *relation) {
    arrivals_record(database, relation, relation->fresh ? relation->fresh->count : 0);
}

static void run_variant(Database *database, Variant *variant) {
    variant_run(database, variant);
    record_arrivals(database, &database->relations[variant->rule->head.relation]);
}

// When it resumes, an optional negation may have stopped solutions for a tuple that is gone.
static void run_base_rules(const Fixpoint *fixpoint) {
    for (uint32_t i = 0; i < fixpoint->stratum->rule_count; i++) {
        const Rule *rule = &fixpoint->stratum->rules[i];
        if (fixpoint->pending ? rule_has_optional_negation(rule)
                              : !rule_is_recursive(&fixpoint->database->program, rule)) {
            Variant variant = {.rule = rule, .delta_literal = NO_LITERAL};
            run_variant(fixpoint->database, &variant);
            variant_finish(fixpoint->database, &variant);
        }
    }
}

// Once a variant has run on a delta that is the whole relation, the rule's others can add nothing.
static void run_triggers(const Fixpoint *fixpoint, bool removals) {
    const Rule *finished = NULL;
    vec_each (trigger, &fixpoint->triggers) {
        const RelationState *relation = trigger->relation;
        if (relation->delta_size == 0 || trigger->variant->rule->removes != removals ||
            trigger->variant->rule == finished ||
            closure_covers(trigger->head->closure, trigger->variant->rule)) {
            continue;
        }
        run_variant(fixpoint->database, trigger->variant);
        finished = relation->is_all_new ? trigger->variant->rule : NULL;
    }
}

// The set column was chosen from the rules alone. An index may since have shown a denser one.
static void review_layout(Database *database, RelationState *relation) {
    if (relation->gate || relation->closure || relation->arrivals || relation->full->is_volatile ||
        database->keeps_layouts || database->options.disabled & FLOWLOG_OPTIMIZE_PLAN ||
        !extent_promote(relation->full)) {
        return;
    }
    Layout layout = extent_primary(relation->full)->layout;
    Extent *delta = &relation->delta;
    Table *turned = table_create(database->store, relation->fresh->width);
    convert_rows(database->sink, extent_primary(delta)->table, relation->layout, 0,
                 (Destination){turned, layout, NULL});
    extent_free(delta);
    extent_settle(delta, layout.value);
    table_destroy(extent_replace(delta, turned));
    relation->layout = layout;
    database->set_columns[relation - database->relations] = layout.value;
}

// Makes the fresh tuples the delta.
static void advance(Database *database, RelationState *relation) {
    if (relation->gate) {
        gate_admit(relation);
        record_arrivals(database, relation);
    }
    arrivals_end_round(database, relation);
    if (!relation->fresh || (relation->delta_size == 0 && relation->fresh->count == 0)) {
        return;
    }
    Table *delta = relation->fresh;
    relation->fresh = extent_replace(&relation->delta, delta);
    table_clear(relation->fresh);
    if (delta->prefers || delta->tuples > (uint64_t)DENSE_DELTA * delta->count) {
        extent_consolidate(&relation->delta);
    }
    extent_absorb(relation->full, delta);
    relation->delta_size = delta->tuples;
    relation->is_all_new =
        !delta->may_repeat_keys && delta->tuples == relation_table(relation)->tuples;
    review_layout(database, relation);
}

// Leaves the relation without a delta, and its fresh tuples for a later one.
static void hold_back(RelationState *relation) {
    if (relation->delta_size > 0) {
        Table *delta = extent_primary(&relation->delta)->table;
        extent_replace(&relation->delta, delta);
        table_clear(delta);
        relation->delta_size = 0;
    }
}

// A delta that only the relation's own closure would read is done with.
static void run_closure(const Fixpoint *fixpoint, RelationState *relation) {
    closure_end_round(relation->closure);
    vec_each (trigger, &fixpoint->triggers) {
        if (trigger->relation == relation &&
            !closure_covers(relation->closure, trigger->variant->rule)) {
            return;
        }
    }
    table_clear(relation->fresh);
    extent_drop_derived(relation->full);
}

static void show_deltas(const Fixpoint *fixpoint, RoundObserver *observer) {
    for (uint32_t i = 0; i < fixpoint->stratum->relation_count; i++) {
        const RelationState *relation = member(fixpoint, i);
        if (relation->delta_size > 0) {
            observer->set_column = relation->layout.value;
            observer->relation = fixpoint->stratum->relations[i];
            convert_to_tuples(extent_primary(&relation->delta)->table, relation->layout,
                              observer->visit, observer);
        }
    }
    observer->round++;
}

// Plans change as the deltas shrink, and leave buffers and indexes behind. Indexes that the last
// half of the rounds did without are freed, unless a later stratum may want them.
static void shed_memory(Fixpoint *fixpoint) {
    Database *database = fixpoint->database;
    uint64_t rounds = ++fixpoint->rounds;
    if (rounds % ROUNDS_PER_BATCH_REVIEW == 0) {
        batch_shed(&database->sink->rows, database->store);
    }
    if (rounds < 2 || rounds & (rounds - 1)) {
        return;
    }
    for (uint32_t i = 0; i < database->source->relation_count; i++) {
        const RelationState *relation = &database->relations[i];
        bool is_last_read = !relation->is_released && relation->last_reader == database->stratum;
        if (relation->fresh || is_last_read) {
            extent_shed(relation->full, !relation->fresh);
        }
    }
    intermediates_shed(database);
}

// Whether the lazy relations keep their fresh tuples back for another round. A closure cannot, and
// once one has taken over, waiting has turned out to save nothing.
static bool must_wait(const Fixpoint *fixpoint) {
    bool has_eager_news = false;
    for (uint32_t i = 0; fixpoint->stratum->is_recursive && i < fixpoint->stratum->relation_count;
         i++) {
        const RelationState *relation = member(fixpoint, i);
        if (relation->declared->is_lazy && closure_is_running(relation->closure)) {
            return false;
        }
        has_eager_news |= !relation->declared->is_lazy && relation->fresh->count > 0;
    }
    return has_eager_news;
}

// Returns whether there is a delta for another round.
static bool end_round(Fixpoint *fixpoint) {
    Database *database = fixpoint->database;
    uint32_t count = fixpoint->stratum->relation_count;
    bool waits = must_wait(fixpoint);
    for (uint32_t i = 0; i < count; i++) {
        RelationState *relation = member(fixpoint, i);
        if (relation->closure && !(waits && relation->declared->is_lazy)) {
            run_closure(fixpoint, relation);
        }
    }
    intermediates_expire(database, LIFETIME_ROUND);
    bool has_delta = waits;
    for (uint32_t i = 0; i < count; i++) {
        RelationState *relation = member(fixpoint, i);
        if (waits && relation->declared->is_lazy) {
            hold_back(relation);
        } else {
            advance(database, relation);
        }
        has_delta |= relation->delta_size > 0;
    }
    if (database->observer) {
        show_deltas(fixpoint, database->observer);
    }
    if (fixpoint->has_removals) {
        run_triggers(fixpoint, true);
        for (uint32_t i = 0; i < count; i++) {
            gate_purge(member(fixpoint, i));
        }
        intermediates_expire(database, LIFETIME_ROUND);
    }
    if (database->options.progress &&
        database->tuples >=
            fixpoint->reported_tuples + (has_delta ? TUPLES_PER_PROGRESS_CALL : 0)) {
        fixpoint->reported_tuples = database->tuples;
        database->options.progress(database->options.progress_context, database->tuples);
    }
    return has_delta;
}

void fixpoint_compute(Database *database, const Stratum *stratum, Table *const *pending) {
    Fixpoint fixpoint = {.database = database, .stratum = stratum, .pending = pending};
    choose_set_columns(&database->program, stratum, database->extents.items, database->set_columns);
    database->has_last_rank = false;
    list_triggers(&fixpoint);
    bool is_gated = needs_gates(&fixpoint);
    for (uint32_t i = 0; i < stratum->relation_count; i++) {
        open_relation(&fixpoint, i, is_gated);
    }
    for (uint32_t i = 0; i < stratum->rule_count; i++) {
        database->extents.items[stratum->rules[i].head.relation]->is_volatile |=
            stratum->rules[i].removes;
    }
    bool has_closures = !is_gated && !(database->options.disabled & FLOWLOG_OPTIMIZE_PLAN);
    for (uint32_t i = 0; has_closures && i < stratum->relation_count; i++) {
        member(&fixpoint, i)->closure = closure_create(database, stratum, stratum->relations[i]);
    }
    run_base_rules(&fixpoint);
    while (end_round(&fixpoint)) {
        run_triggers(&fixpoint, false);
        shed_memory(&fixpoint);
    }
    vec_each (trigger, &fixpoint.triggers) {
        variant_finish(database, trigger->variant);
        mem_free(trigger->variant);
    }
    vec_free(&fixpoint.triggers);
    for (uint32_t i = 0; i < stratum->relation_count; i++) {
        arrivals_finish(database, member(&fixpoint, i));
        close_relation(member(&fixpoint, i));
    }
}
