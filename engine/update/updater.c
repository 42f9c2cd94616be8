#include "update/updater.h"

#include "eval/intermediates.h"
#include "state/state_file.h"
#include "update/eligibility.h"
#include "update/journal.h"
#include "update/rebuild.h"
#include "update/repair.h"

enum {
    FREE_ROWS = 1 << 16,
    // Besides running its rules, computing a stratum anew loads its inputs, and archives and
    // compares its relations.
    NANOSECONDS_PER_ROW = 100,
    // A repair may take this many percent of all that...
    LEAST_SHARE = 10,
    // ...and up to this many, as long as the commit stays ahead of a run from scratch...
    MOST_SHARE = 100,
    // ...that begins later by this many percent of its time.
    HEAD_START = 5
};

struct Updater {
    Database *database;
    Revision revision;
    Journal *journals;
    bool has_results;
    bool is_rationed;
    uint64_t free_rows;
    VEC(FlowlogStratum) outcomes;

    // Of the commit that is under way.
    uint64_t start;
    uint64_t fresh_time; // what a run from scratch would have taken so far, and some more
    bool has_rebuilt;
};

Updater *updater_create(Evaluator *evaluator) {
    Database *database = evaluator_database(evaluator);
    const Program *program = database->source;
    Updater *updater = mem_zalloc(1, sizeof *updater);
    updater->database = database;
    updater->free_rows = FREE_ROWS;
    updater->journals = mem_zalloc(program->relation_count, sizeof(Journal));
    updater->revision.changes = mem_zalloc(program->relation_count, sizeof(Change));
    state_open(&updater->revision.state, program, database->values, database->store);
    return updater;
}

void updater_destroy(Updater *updater) {
    if (!updater) {
        return;
    }
    for (uint32_t i = 0; i < updater->database->source->relation_count; i++) {
        journal_free(&updater->journals[i]);
        change_clear(&updater->revision.changes[i]);
    }
    state_close(&updater->revision.state);
    vec_free(&updater->outcomes);
    mem_free(updater->journals);
    mem_free(updater->revision.changes);
    mem_free(updater);
}

void updater_release(Updater *updater) {
    state_release(&updater->revision.state);
}

void updater_ration(Updater *updater, uint64_t rows) {
    updater->is_rationed = true;
    updater->free_rows = rows;
}

void updater_insert(Updater *updater, uint32_t relation, const uint32_t *rows, size_t count) {
    journal_add(&updater->journals[relation], false, rows, count,
                updater->database->source->relations[relation].arity);
}

void updater_remove(Updater *updater, uint32_t relation, const uint32_t *rows, size_t count) {
    journal_add(&updater->journals[relation], true, rows, count,
                updater->database->source->relations[relation].arity);
}

void updater_remove_all(Updater *updater, uint32_t relation) {
    journal_replace(&updater->journals[relation]);
}

uint64_t updater_source(const Updater *updater, uint32_t relation) {
    const Journal *journal = &updater->journals[relation];
    return journal_is_empty(journal) ? updater->revision.state.holdings[relation].source
                                     : journal->source;
}

void updater_set_source(Updater *updater, uint32_t relation, uint64_t source) {
    updater->journals[relation].source = source;
}

// Facts

static void apply_rows(Updater *updater, Archive *archive, const RowList *rows,
                       void (*apply)(Archive *, const Table *)) {
    Table *table = archive_table(archive);
    convert_tuples(updater->database->sink, rows->values.items, rows->count,
                   archive->shape.relation->arity,
                   (Destination){table, archive->shape.layout, NULL});
    apply(archive, table);
    table_destroy(table);
}

// In the first commit facts go to the evaluator, whose plans choose their layout.
static void apply_journal(Updater *updater, uint32_t relation) {
    Journal *journal = &updater->journals[relation];
    Archive *archive = &updater->revision.state.holdings[relation].tuples;
    if (journal_is_empty(journal)) {
        return;
    }
    values_index(updater->database->values, updater->database->store->pool);
    updater->revision.state.holdings[relation].source = journal->source;
    bool replaces = journal->replaces;
    RowList inserted = {0};
    RowList removed = {0};
    journal_drain(journal, archive->shape.relation->arity, &inserted, &removed);
    if (updater->has_results) {
        change_begin(&updater->revision, relation);
        if (replaces) {
            archive_clear(archive);
        }
        apply_rows(updater, archive, &removed, archive_remove);
        apply_rows(updater, archive, &inserted, archive_add);
        change_end(&updater->revision, relation);
        if (change_is_empty(&updater->revision.changes[relation])) {
            archive_clear(archive);
            *archive = archive_copy(&updater->revision.changes[relation].before);
        }
    } else {
        extent_list(&updater->database->relations[relation].facts, inserted.values.items,
                    inserted.count);
    }
    vec_free(&inserted.values);
    vec_free(&removed.values);
}

// Strata

typedef struct Survey {
    const Revision *revision;
    bool has_changes;
    uint64_t rows;
    Map seen;
} Survey;

static void survey_relation(void *context, uint32_t relation) {
    Survey *survey = context;
    survey->has_changes |= !change_is_empty(&survey->revision->changes[relation]);
    if (map_add(&survey->seen, relation)) {
        survey->rows += survey->revision->state.holdings[relation].tuples.rows;
    }
}

static Budget grant_budget(const Updater *updater, uint64_t cost) {
    uint64_t now = clock_effort();
    uint64_t least = now + cost * LEAST_SHARE / 100;
    uint64_t most = now + cost * MOST_SHARE / 100;
    uint64_t deadline = updater->start + updater->fresh_time;
    deadline = deadline < least ? least : deadline > most ? most : deadline;
    return (Budget){.free_work = updater->free_rows,
                    .deadline = updater->is_rationed ? 0 : deadline};
}

// A large extension of a recursion goes on where it is faster, with the indexes of batch runs.
static FlowlogOutcome bring_up_to_date(Updater *updater, Workshop *workshop, uint32_t index) {
    const Program *program = updater->database->source;
    const Stratum *stratum = &program->strata[index];
    Progress progress = updater->has_results && stratum_can_be_updated(program, stratum)
                            ? repair_stratum(workshop, &updater->revision, index)
                            : PROGRESS_NONE;
    if (progress == PROGRESS_COMPLETE) {
        return workshop->runs > 0 ? FLOWLOG_UPDATED : FLOWLOG_SKIPPED;
    }
    updater->has_rebuilt = true;
    if (progress == PROGRESS_RETRACTED && stratum->is_recursive &&
        program->relations[stratum->relations[0]].best == AGGREGATE_NONE) {
        rebuild_rest(updater->database, &updater->revision, index);
        return FLOWLOG_UPDATED;
    }
    rebuild_stratum(updater->database, &updater->revision, index);
    return FLOWLOG_RECOMPUTED;
}

static FlowlogOutcome update_stratum(Updater *updater, uint32_t index) {
    Revision *revision = &updater->revision;
    const Program *program = revision->state.program;
    const Stratum *stratum = &program->strata[index];
    Survey survey = {.revision = revision, .has_changes = !updater->has_results};
    for (uint32_t i = 0; i < stratum->rule_count; i++) {
        body_visit_relations(&stratum->rules[i].body, survey_relation, &survey);
    }
    map_free(&survey.seen);
    if (!survey.has_changes) {
        return FLOWLOG_SKIPPED;
    }
    for (uint32_t i = 0; i < stratum->relation_count; i++) {
        const Holding *holding = &revision->state.holdings[stratum->relations[i]];
        survey.rows += 2 * holding->tuples.rows + holding->history.rows;
        change_begin(revision, stratum->relations[i]);
    }
    uint64_t cost = revision->state.strata[index].cost + survey.rows * NANOSECONDS_PER_ROW;
    Workshop workshop = {updater->database, &revision->state.vault, grant_budget(updater, cost), 0};
    FlowlogOutcome outcome = bring_up_to_date(updater, &workshop, index);
    for (uint32_t i = 0; i < stratum->relation_count; i++) {
        change_end(revision, stratum->relations[i]);
    }
    return outcome;
}

static void release_if_done(void *context, uint32_t index) {
    Updater *updater = context;
    Database *database = updater->database;
    const RelationState *relation = &database->relations[index];
    if (relation->last_reader != database->stratum || relation->is_released) {
        return;
    }
    if (!updater->has_results && relation->full == &relation->facts) {
        change_begin(&updater->revision, index);
        rebuild_archive(database, &updater->revision.state, index);
        change_end(&updater->revision, index);
    }
    rebuild_release(database, index);
}

static void run_stratum(Updater *updater, uint32_t index) {
    Database *database = updater->database;
    const Stratum *stratum = &database->source->strata[index];
    const RelationState *first = &database->relations[stratum->relations[0]];
    database->stratum = index;
    if (first->full == &first->facts) {
        apply_journal(updater, stratum->relations[0]);
    } else {
        uint64_t start = clock_nanoseconds();
        FlowlogOutcome outcome = update_stratum(updater, index);
        vec_push(&updater->outcomes,
                 (FlowlogStratum){first->declared->name, outcome,
                                  .seconds = (double)(clock_nanoseconds() - start) / 1e9});
        updater->fresh_time += updater->revision.state.strata[index].cost;
    }
    intermediates_expire(database, LIFETIME_STRATA);
    for (uint32_t i = 0; i < stratum->relation_count; i++) {
        release_if_done(updater, stratum->relations[i]);
    }
    for (uint32_t i = 0; i < stratum->rule_count; i++) {
        body_visit_relations(&stratum->rules[i].body, release_if_done, updater);
    }
}

static void sweep_sets(Updater *updater) {
    U32Vec used = {0};
    for (uint32_t i = 0; i < updater->database->source->relation_count; i++) {
        archive_list_sets(&updater->revision.changes[i].added, &used);
        archive_list_sets(&updater->revision.changes[i].removed, &used);
    }
    state_sweep_sets(&updater->revision.state, &used);
}

void updater_commit(Updater *updater) {
    Database *database = updater->database;
    const Program *program = database->source;
    database_find_needs(database);
    database_reset(database);
    updater->start = clock_effort();
    updater->fresh_time = 0;
    updater->outcomes.count = 0;
    updater->has_rebuilt = false;
    for (uint32_t i = 0; i < program->stratum_count; i++) {
        updater->fresh_time += updater->revision.state.strata[i].cost * HEAD_START / 100;
    }
    for (uint32_t i = 0; i < program->relation_count; i++) {
        change_clear(&updater->revision.changes[i]);
        if (updater->has_results) {
            rebuild_release(database, i);
        }
    }
    for (uint32_t i = 0; i < program->stratum_count; i++) {
        if (database_needs(database, &program->strata[i])) {
            run_stratum(updater, i);
        }
    }
    for (uint32_t i = 0; i < program->relation_count; i++) {
        journal_free(&updater->journals[i]);
        archive_clear(&updater->revision.changes[i].before);
    }
    if (updater->has_results && updater->has_rebuilt) {
        sweep_sets(updater);
    }
    updater->has_results = true;
    database->running = NULL;
}

// Results

bool updater_is_damaged(const Updater *updater) {
    return updater->revision.state.vault.is_damaged;
}

const Archive *updater_tuples(const Updater *updater, uint32_t relation) {
    return &updater->revision.state.holdings[relation].tuples;
}

const Archive *updater_added(const Updater *updater, uint32_t relation) {
    return &updater->revision.changes[relation].added;
}

const Archive *updater_removed(const Updater *updater, uint32_t relation) {
    return &updater->revision.changes[relation].removed;
}

const FlowlogStratum *updater_stratum(const Updater *updater, size_t index) {
    return index < updater->outcomes.count ? &updater->outcomes.items[index] : NULL;
}

// Saved states

static StateTag make_tag(const Updater *updater, const char *label) {
    Database *database = updater->database;
    const Program *program = database->source;
    database_find_needs(database);
    Text text = {0};
    put_string(&text, FLOWLOG_VERSION);
    put_number(&text, program->digest);
    put_number(&text, program->rule_count);
    for (uint32_t i = 0; i < program->relation_count; i++) {
        put_string(&text, program->relations[i].name);
        put_number(&text, program->relations[i].stratum);
        put_number(&text, database->relations[i].is_needed);
    }
    StateTag tag = {XXH3_64bits(text.bytes, text.length), label};
    text_free(&text);
    return tag;
}

// In such a program, a run from scratch is the only way to its answer.
static bool depends_on_arrival(const Database *database) {
    const Program *program = database->source;
    bool depends = program->shows_ids || program->shows_symbol_ids;
    for (uint32_t i = 0; i < program->relation_count; i++) {
        const Relation *relation = &program->relations[i];
        for (uint32_t j = 0; relation->choice_key_count > 0 && j < relation->arity; j++) {
            depends |=
                database->relations[i].is_needed && relation->columns[j].type->kind == TYPE_SYMBOL;
        }
    }
    return depends;
}

bool updater_load(Updater *updater, const char *path, const char *label, Diagnostics *diagnostics) {
    StateTag tag = make_tag(updater, label);
    if (depends_on_arrival(updater->database)) {
        return diagnose(diagnostics, SEVERITY_NOTE, (Place){.file = path},
                        "the saved state is not used: ord, autoinc or a choice among symbols "
                        "makes the answer depend on the order of the facts");
    }
    updater->has_results = state_load(&updater->revision.state, path, tag, diagnostics);
    return updater->has_results;
}

int updater_save(Updater *updater, const char *path, const char *label) {
    state_compress(&updater->revision.state);
    sweep_sets(updater);
    return state_save(&updater->revision.state, path, make_tag(updater, label));
}
