// Takes the changes through the strata, and chooses for each between repairing and computing anew.
#include "eval/intermediates.h"
#include "update/eligibility.h"
#include "update/rebuild.h"
#include "update/repair.h"
#include "update/workings.h"

enum {
    // A recursion that has gained more than one tuple for this many when its budget ends will be
    // mostly new. Fresh rounds take those tuples in larger sets than resumed ones.
    TUPLES_PER_GAINED_TUPLE = 8,
    // A stratum is minor if so many like it would take less time than the whole program.
    MINOR_STRATA = 20
};

typedef struct Survey {
    const Revision *revision;
    bool has_changes;
    bool has_unknown_changes;
    uint64_t rows;
    Map seen;
} Survey;

static void survey_relation(void *context, uint32_t relation) {
    Survey *survey = context;
    survey->has_changes |= !change_is_empty(&survey->revision->changes[relation]);
    survey->has_unknown_changes |= survey->revision->changes[relation].is_unknown;
    if (map_add(&survey->seen, relation)) {
        survey->rows += survey->revision->state.holdings[relation].tuples.rows;
    }
}

static Survey survey_inputs(const Revision *revision, const Stratum *stratum) {
    Survey survey = {.revision = revision};
    for (uint32_t i = 0; i < stratum->rule_count; i++) {
        body_visit_relations(&stratum->rules[i].body, survey_relation, &survey);
    }
    map_free(&survey.seen);
    return survey;
}

static bool grows_fast(const Revision *revision, const Stratum *stratum) {
    uint64_t before = 0;
    uint64_t now = 0;
    for (uint32_t i = 0; i < stratum->relation_count; i++) {
        before += revision->changes[stratum->relations[i]].before.tuples;
        now += revision->state.holdings[stratum->relations[i]].tuples.tuples;
    }
    return now > before + before / TUPLES_PER_GAINED_TUPLE;
}

// A large extension of a recursion goes on where it is faster, with the indexes of batch runs.
static FlowlogOutcome repair(Updater *updater, uint32_t index, uint64_t input_rows) {
    Revision *revision = &updater->revision;
    const Program *program = revision->state.program;
    const Stratum *stratum = &program->strata[index];
    uint64_t rows = input_rows;
    for (uint32_t i = 0; i < stratum->relation_count; i++) {
        const Holding *holding = &revision->state.holdings[stratum->relations[i]];
        rows += 2 * holding->tuples.rows + holding->history.rows;
    }
    Treasury *treasury = &updater->treasury;
    Workshop workshop = {updater->database, &revision->state.vault,
                         treasury_grant(treasury, revision->state.strata[index].cost, rows),
                         .locators = &updater->locators};
    Table **pending = (Table **)mem_zalloc(stratum->relation_count, sizeof(Table *));
    Progress progress = repair_stratum(&workshop, revision, index, pending);
    if (progress == PROGRESS_PENDING && !treasury->is_rationed && grows_fast(revision, stratum)) {
        progress = PROGRESS_NONE;
        for (uint32_t i = 0; i < stratum->relation_count; i++) {
            table_destroy(pending[i]);
        }
    } else if (progress == PROGRESS_PENDING) {
        updater->has_unused_sets = true;
        rebuild_rest(updater->database, revision, index, pending);
    }
    mem_free((void *)pending);
    treasury->wasted += progress == PROGRESS_NONE ? clock_effort() - workshop.budget.start : 0;
    return progress == PROGRESS_NONE                             ? FLOWLOG_RECOMPUTED
           : progress == PROGRESS_COMPLETE && workshop.runs == 0 ? FLOWLOG_SKIPPED
                                                                 : FLOWLOG_UPDATED;
}

static FlowlogOutcome update_stratum(Updater *updater, uint32_t index) {
    Database *database = updater->database;
    Revision *revision = &updater->revision;
    const Program *program = revision->state.program;
    const Stratum *stratum = &program->strata[index];
    bool is_trusted = revision->has_results && !revision->state.is_of_other_release;
    Survey survey = survey_inputs(revision, stratum);
    if (is_trusted && !survey.has_changes) {
        return FLOWLOG_SKIPPED;
    }
    for (uint32_t i = 0; i < stratum->relation_count; i++) {
        uint32_t relation = stratum->relations[i];
        change_begin(revision, relation);
        if (database->options.skips_changes && database->relations[relation].last_reader == index) {
            change_forgo(revision, relation);
        }
    }
    bool can_repair =
        is_trusted && !survey.has_unknown_changes && stratum_can_be_updated(program, stratum);
    FlowlogOutcome outcome = can_repair ? repair(updater, index, survey.rows) : FLOWLOG_RECOMPUTED;
    if (outcome == FLOWLOG_RECOMPUTED) {
        updater->has_unused_sets |= revision->has_results;
        rebuild_stratum(database, revision, index);
    }
    for (uint32_t i = 0; revision->has_results && i < stratum->relation_count; i++) {
        change_end(revision, stratum->relations[i]);
    }
    return outcome;
}

static void release_if_done(void *context, uint32_t index) {
    Updater *updater = context;
    Database *database = updater->database;
    const RelationState *relation = &database->relations[index];
    if (relation->last_reader == database->stratum && !relation->is_released) {
        rebuild_release(database, &updater->revision, index);
    }
}

static void run_stratum(Updater *updater, uint32_t index) {
    Database *database = updater->database;
    const Stratum *stratum = &database->source->strata[index];
    const RelationState *first = &database->relations[stratum->relations[0]];
    database->stratum = index;
    Treasury *treasury = &updater->treasury;
    updater->revision.most_differences =
        database->options.skips_changes ? treasury_affordable_rows(treasury) : UINT64_MAX;
    if (first->full == &first->facts) {
        // A fresh run has to take these facts in as well.
        bool is_whole = updater->journals[stratum->relations[0]].replaces;
        uint64_t start = is_whole ? clock_effort() : 0;
        updater_apply_journal(updater, stratum->relations[0]);
        treasury_pass(treasury, 0, is_whole ? clock_effort() - start : 0);
    } else {
        uint64_t start = clock_nanoseconds();
        uint64_t cost = updater->revision.state.strata[index].cost;
        database->forgoes_sharing = cost < treasury->whole_time / MINOR_STRATA;
        FlowlogOutcome outcome = update_stratum(updater, index);
        vec_push(&updater->outcomes,
                 (FlowlogStratum){first->declared->name, outcome,
                                  .seconds = (double)(clock_nanoseconds() - start) / 1e9});
        treasury_pass(treasury, cost, updater->revision.state.strata[index].cost);
    }
    intermediates_expire(database, LIFETIME_STRATA);
    stratum_visit_relations(stratum, release_if_done, updater);
}

void updater_sweep_sets(Updater *updater) {
    U32Vec used = {0};
    for (uint32_t i = 0; i < updater->database->source->relation_count; i++) {
        archive_list_sets(&updater->revision.changes[i].added, &used);
        archive_list_sets(&updater->revision.changes[i].removed, &used);
    }
    state_sweep_sets(&updater->revision.state, &used);
    updater->has_unused_sets = false;
}

static void begin(Updater *updater) {
    Database *database = updater->database;
    Revision *revision = &updater->revision;
    database_find_needs(database);
    database_reset(database);
    updater->outcomes.count = 0;
    uint64_t whole_time = 0;
    for (uint32_t i = 0; i < database->source->stratum_count; i++) {
        whole_time += revision->state.strata[i].cost;
    }
    treasury_open(&updater->treasury, whole_time);
    for (uint32_t i = 0; i < database->source->relation_count; i++) {
        change_clear(&revision->changes[i]);
        if (revision->has_results) {
            rebuild_release(database, revision, i);
        } else {
            change_begin(revision, i);
        }
    }
    if (updater->has_unused_sets) {
        updater_sweep_sets(updater);
    }
}

static void end(Updater *updater) {
    Revision *revision = &updater->revision;
    locators_free(&updater->locators);
    backlog_clear(&revision->backlog);
    for (uint32_t i = 0; i < revision->state.program->relation_count; i++) {
        if (!revision->has_results) {
            change_end(revision, i);
        }
        journal_free(&updater->journals[i]);
        archive_clear(&revision->changes[i].before);
    }
    revision->has_results = true;
    updater->database->running = NULL;
}

void updater_commit(Updater *updater) {
    const Program *program = updater->database->source;
    begin(updater);
    for (uint32_t i = 0; i < program->stratum_count; i++) {
        if (database_needs(updater->database, &program->strata[i])) {
            run_stratum(updater, i);
        }
    }
    end(updater);
}
