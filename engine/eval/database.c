#include "eval/database.h"

#include "eval/intermediates.h"

// Whether the relation is just its facts.
static bool is_plain(const Program *program, const Relation *relation) {
    return program->strata[relation->stratum].rule_count == 0 && relation->best == AGGREGATE_NONE &&
           relation->choice_key_count == 0;
}

// No plan then depends on the order in which a rule's atoms were written.
static void standardize_rules(Database *database) {
    const Program *source = database->source;
    Arena *storage = &database->program.storage;
    Rule *rules = arena_array(storage, Rule, source->rule_count);
    for (uint32_t i = 0; i < source->rule_count; i++) {
        rules[i] = rewrite_in_standard_order(&source->rules[i], storage);
    }
    Stratum *strata = arena_copy(storage, source->strata, source->stratum_count, sizeof *strata);
    for (uint32_t i = 0; i < source->stratum_count; i++) {
        strata[i].rules = strata[i].rule_count ? rules + (strata[i].rules - source->rules) : rules;
    }
    database->program.rules = rules;
    database->program.strata = strata;
}

void database_open(Database *database, const Program *program, Values *values, Pool *pool,
                   const FlowlogOptions *options) {
    *database =
        (Database){.source = program, .program = *program, .values = values, .options = *options};
    database->program.storage = (Arena){0};
    if (!(options->disabled & FLOWLOG_OPTIMIZE_PLAN)) {
        standardize_rules(database);
    }
    database->store = store_create(
        pool, options->disabled & FLOWLOG_OPTIMIZE_SIMD ? &scalar_kernels : kernels_supported(0));
    database->sink = sink_create(database->store);
    database->executor = executor_create(database->sink, values);
    database->relations = mem_zalloc(program->relation_count, sizeof(RelationState));
    database->set_columns = mem_zalloc(program->relation_count, sizeof(uint32_t));
    database->profiles = mem_zalloc(program->rule_count, sizeof(RuleProfile));
    for (uint32_t i = 0; i < program->relation_count; i++) {
        RelationState *relation = &database->relations[i];
        const Relation *declared = &program->relations[i];
        relation->database = database;
        relation->declared = declared;
        relation->facts = relation->derived = relation->delta =
            extent_empty(database->sink, declared->arity);
        relation->full = is_plain(program, declared) ? &relation->facts : &relation->derived;
        extent_list(&relation->facts, declared->facts, declared->fact_count);
        vec_push(&database->extents, relation->full);
        vec_push(&database->declarations, *declared);
    }
    database->program.relations = database->declarations.items;
}

void database_reset(Database *database) {
    database->stratum = UINT32_MAX;
    intermediates_expire(database, LIFETIME_STRATA);
    for (uint32_t i = 0; i < database->source->relation_count; i++) {
        extent_free(&database->relations[i].derived);
        database->relations[i].is_released = false;
    }
    for (uint32_t i = 0; i < database->source->rule_count; i++) {
        text_free(&database->profiles[i].route);
        database->profiles[i] = (RuleProfile){0};
    }
    database->tuples = 0;
}

void database_close(Database *database) {
    database_reset(database);
    for (uint32_t i = 0; i < database->source->relation_count; i++) {
        extent_free(&database->relations[i].facts);
    }
    executor_destroy(database->executor);
    sink_destroy(database->sink);
    store_destroy(database->store);
    sharing_free(&database->sharing);
    vec_free(&database->extents);
    vec_free(&database->declarations);
    vec_free(&database->intermediates);
    arena_free(&database->program.storage);
    mem_free(database->relations);
    mem_free(database->set_columns);
    mem_free(database->profiles);
}

static void note_reader(void *context, uint32_t index) {
    const Database *database = context;
    RelationState *relation = &database->relations[index];
    relation->is_needed = true;
    if (relation->last_reader < database->stratum) {
        relation->last_reader = database->stratum;
    }
}

bool database_needs(const Database *database, const Stratum *stratum) {
    for (uint32_t i = 0; i < stratum->relation_count; i++) {
        const RelationState *relation = &database->relations[stratum->relations[i]];
        if (relation->is_wanted || relation->is_needed) {
            return true;
        }
    }
    return false;
}

void database_find_needs(Database *database) {
    for (uint32_t i = database->program.stratum_count; !database->knows_needs && i-- > 0;) {
        const Stratum *stratum = &database->program.strata[i];
        database->stratum = i;
        if (database_needs(database, stratum)) {
            stratum_visit_relations(stratum, note_reader, database);
        }
    }
    database->knows_needs = true;
}

void relation_measure(RelationState *relation) {
    const Index *primary = extent_primary(relation->full);
    size_t bytes = extent_bytes(relation->full);
    relation->peak_bytes = bytes > relation->peak_bytes ? bytes : relation->peak_bytes;
    relation->final_size = extent_size(relation->full);
    relation->final_keys = primary ? primary->table->count : 0;
}

Sharing *database_sharing(Database *database) {
    const Program *program = &database->program;
    for (uint32_t i = 0; !database->knows_sharing && i < program->rule_count; i++) {
        if (database->relations[program->rules[i].head.relation].is_needed) {
            sharing_add_rule(&database->sharing, program, database->values, &program->rules[i],
                             database->options.disabled & FLOWLOG_OPTIMIZE_PLAN);
        }
    }
    database->knows_sharing = true;
    return &database->sharing;
}

void database_account(Database *database, const Rule *rule, uint64_t nanoseconds, uint64_t tuples) {
    RuleProfile *profile = database_profile(database, rule);
    profile->nanoseconds += nanoseconds;
    profile->runs++;
    profile->tuples += tuples;
    database->tuples += tuples;
}
