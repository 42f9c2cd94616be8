#include "eval/evaluator.h"

#include "eval/fixpoint.h"
#include "eval/intermediates.h"
#include "eval/profile.h"
#include "plan/plan_text.h"

struct Evaluator {
    Database database;
};

Evaluator *evaluator_create(const Program *program, Values *values, Pool *pool,
                            const FlowlogOptions *options) {
    Evaluator *evaluator = mem_zalloc(1, sizeof *evaluator);
    database_open(&evaluator->database, program, values, pool, options);
    return evaluator;
}

void evaluator_destroy(Evaluator *evaluator) {
    if (evaluator) {
        database_close(&evaluator->database);
        mem_free(evaluator);
    }
}

Database *evaluator_database(Evaluator *evaluator) {
    return &evaluator->database;
}

void evaluator_hasten(Evaluator *evaluator) {
    evaluator->database.added_stake = 1e9;
    evaluator->database.store->scale_shift = 10;
}

void evaluator_want(Evaluator *evaluator, uint32_t relation) {
    evaluator->database.relations[relation].is_wanted = true;
    evaluator->database.knows_needs = false;
}

void evaluator_insert(Evaluator *evaluator, uint32_t relation, const uint32_t *rows, size_t count) {
    extent_list(&evaluator->database.relations[relation].facts, rows, count);
}

// After its last reader, a relation keeps only what a scan or another run needs.
static void release_if_done(void *context, uint32_t index) {
    const Database *database = context;
    RelationState *relation = &database->relations[index];
    if (relation->last_reader != database->stratum || relation->is_released) {
        return;
    }
    relation->is_released = true;
    if (relation->is_wanted) {
        extent_settle(relation->full, relation->declared->arity - 1);
    }
    relation_measure(relation);
    extent_drop_derived(relation->full);
    if (!relation->is_wanted) {
        extent_free(&relation->derived);
    }
}

static void run_stratum(Database *database, uint32_t index) {
    const Stratum *stratum = &database->program.strata[index];
    const RelationState *first = &database->relations[stratum->relations[0]];
    database->stratum = index;
    if (first->full == &first->derived) {
        fixpoint_compute(database, stratum, NULL);
    }
    intermediates_expire(database, LIFETIME_STRATA);
    stratum_visit_relations(stratum, release_if_done, database);
}

void evaluator_run(Evaluator *evaluator) {
    Database *database = &evaluator->database;
    database_find_needs(database);
    database_reset(database);
    for (uint32_t i = 0; i < database->program.relation_count; i++) {
        RelationState *relation = &database->relations[i];
        if (extent_primary(&relation->facts)) {
            extent_settle(&relation->facts, 0);
        }
    }

    for (uint32_t i = 0; i < database->program.stratum_count; i++) {
        if (database_needs(database, &database->program.strata[i])) {
            run_stratum(database, i);
        }
    }
    database->running = NULL;
}

void evaluator_observe(Evaluator *evaluator, RoundObserver *observer) {
    evaluator->database.observer = observer;
}

uint64_t evaluator_size(const Evaluator *evaluator, uint32_t relation) {
    return evaluator->database.relations[relation].final_size;
}

void evaluator_scan(const Evaluator *evaluator, uint32_t relation, FlowlogVisitor *visit,
                    void *context) {
    const Index *primary = extent_primary(evaluator->database.extents.items[relation]);
    if (primary) {
        convert_to_tuples(primary->table, primary->layout, visit, context);
    }
}

void evaluator_print_plan(Evaluator *evaluator, Text *out) {
    Database *database = &evaluator->database;
    database_find_needs(database);
    PlanWriter writer = {.program = &database->program,
                         .values = database->values,
                         .sharing = database_sharing(database),
                         .disabled = database->options.disabled,
                         .out = out};
    const char *separator = "";
    for (uint32_t i = 0; i < database->program.rule_count; i++) {
        const Rule *rule = &database->program.rules[i];
        if (database->relations[rule->head.relation].is_needed) {
            text_add(out, separator);
            rule_write(database->source, &database->source->rules[i], database->values, out);
            text_add_char(out, '\n');
            plan_write(&writer, rule);
            separator = "\n";
        }
    }
    vec_free(&writer.shown);
}

void evaluator_print_profile(const Evaluator *evaluator, Text *out) {
    profile_write(&evaluator->database, out);
}
