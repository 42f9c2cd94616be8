// Takes the changes through the strata, and chooses for each between repairing and computing anew.
#include "eval/intermediates.h"
#include "update/eligibility.h"
#include "update/rebuild.h"
#include "update/repair.h"
#include "update/workings.h"

enum {
    // Besides running its rules, computing a stratum anew loads its inputs, and archives and
    // compares its relations.
    NANOSECONDS_PER_ROW = 40,
    // A repair may take this many percent of all that...
    LEAST_SHARE = 10,
    // ...and up to this many, as long as the commit stays ahead of a run from scratch...
    MOST_SHARE = 100,
    // ...that begins later by this many percent of the time of this stratum and the later ones.
    HEAD_START = 10,
    // Whatever the clock says, it may do the work of so many rows...
    MOST_FREE_ROWS = 1 << 16,
    // ...or of fewer, down to these, where that would exceed the head start or has been in vain.
    FEWEST_FREE_ROWS = 1 << 12,
    WORK_PER_CHANGED_ROW = 16,
    // A recursion that has gained more than one tuple for this many when its budget ends will be
    // mostly new. Fresh rounds take those tuples in larger sets than resumed ones.
    TUPLES_PER_GAINED_TUPLE = 8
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

// When a run from scratch would get to the current stratum.
static uint64_t fresh_deadline(const Updater *updater) {
    return updater->start + updater->fresh_time + updater->later_time * HEAD_START / 100;
}

// No repair would be done with a larger change in time.
static uint64_t count_affordable_rows(const Updater *updater) {
    if (!updater->database->options.skips_changes) {
        return UINT64_MAX;
    }
    if (updater->is_rationed) {
        return updater->free_rows;
    }
    uint64_t now = clock_effort();
    uint64_t lead = fresh_deadline(updater) > now ? fresh_deadline(updater) - now : 0;
    uint64_t time = lead + updater->later_time * LEAST_SHARE / 100;
    return (updater->free_rows + time / NANOSECONDS_PER_FREE_ROW) / WORK_PER_CHANGED_ROW;
}

static Budget grant_budget(const Updater *updater, uint64_t cost) {
    if (updater->is_rationed) {
        return (Budget){.free_work = updater->free_rows};
    }
    uint64_t now = clock_effort();
    uint64_t least = now + cost * LEAST_SHARE / 100;
    uint64_t most = now + cost * MOST_SHARE / 100;
    uint64_t deadline = fresh_deadline(updater);
    deadline = deadline < least ? least : deadline > most ? most : deadline;
    return (Budget){.free_work = updater->free_rows, .deadline = deadline};
}

static void set_free_rows(Updater *updater, uint64_t rows) {
    if (!updater->is_rationed) {
        updater->free_rows = rows < FEWEST_FREE_ROWS ? FEWEST_FREE_ROWS
                             : rows > MOST_FREE_ROWS ? MOST_FREE_ROWS
                                                     : rows;
    }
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
    uint64_t cost = revision->state.strata[index].cost + rows * NANOSECONDS_PER_ROW;
    Workshop workshop = {updater->database, &revision->state.vault, grant_budget(updater, cost),
                         .locators = &updater->locators};
    Table **pending = (Table **)mem_zalloc(stratum->relation_count, sizeof(Table *));
    Progress progress = repair_stratum(&workshop, revision, index, pending);
    if (progress != PROGRESS_COMPLETE) {
        set_free_rows(updater, updater->free_rows / 2);
    }
    if (progress == PROGRESS_PENDING && !updater->is_rationed && grows_fast(revision, stratum)) {
        progress = PROGRESS_NONE;
        for (uint32_t i = 0; i < stratum->relation_count; i++) {
            table_destroy(pending[i]);
        }
    } else if (progress == PROGRESS_PENDING) {
        updater->has_unused_sets = true;
        rebuild_rest(updater->database, revision, index, pending);
    }
    mem_free((void *)pending);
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
    updater->revision.most_differences = count_affordable_rows(updater);
    if (first->full == &first->facts) {
        // A fresh run has to take these facts in as well.
        bool is_whole = updater->journals[stratum->relations[0]].replaces;
        uint64_t start = is_whole ? clock_effort() : 0;
        updater_apply_journal(updater, stratum->relations[0]);
        updater->fresh_time += is_whole ? clock_effort() - start : 0;
    } else {
        uint64_t start = clock_nanoseconds();
        uint64_t cost = updater->revision.state.strata[index].cost;
        FlowlogOutcome outcome = update_stratum(updater, index);
        updater->later_time -= cost;
        vec_push(&updater->outcomes,
                 (FlowlogStratum){first->declared->name, outcome,
                                  .seconds = (double)(clock_nanoseconds() - start) / 1e9});
        updater->fresh_time += updater->revision.state.strata[index].cost;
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
    updater->start = clock_effort();
    updater->fresh_time = updater->later_time = 0;
    updater->outcomes.count = 0;
    for (uint32_t i = 0; i < database->source->stratum_count; i++) {
        updater->later_time += revision->state.strata[i].cost;
    }
    set_free_rows(updater, updater->later_time * HEAD_START / 100 / NANOSECONDS_PER_FREE_ROW);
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
