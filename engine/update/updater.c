#include "update/updater.h"

#include "store/convert.h"
#include "update/workings.h"

Updater *updater_create(Evaluator *evaluator) {
    Database *database = evaluator_database(evaluator);
    const Program *program = database->source;
    Updater *updater = mem_zalloc(1, sizeof *updater);
    updater->database = database;
    updater->release = FLOWLOG_VERSION;
    updater->journals = mem_zalloc(program->relation_count, sizeof(Journal));
    updater->revision.changes = mem_zalloc(program->relation_count, sizeof(Change));
    state_open(&updater->revision.state, program, database->values, database->store);
    updater->revision.backlog.vault = &updater->revision.state.vault;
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
    updater->treasury.is_rationed = true;
    updater->treasury.ration = rows;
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

static void apply_rows(Updater *updater, Archive *archive, const RowList *rows,
                       void (*apply)(Archive *, const Table *)) {
    Table *table = archive_table(archive);
    convert_tuples(updater->database->sink, rows->values.items, rows->count,
                   archive->shape.relation->arity,
                   (Destination){table, archive->shape.layout, NULL});
    apply(archive, table);
    table_destroy(table);
}

static void apply_changes(Updater *updater, uint32_t relation, const RowList *inserted,
                          const RowList *removed) {
    Archive *archive = &updater->revision.state.holdings[relation].tuples;
    const Change *change = &updater->revision.changes[relation];
    change_begin(&updater->revision, relation);
    apply_rows(updater, archive, removed, archive_remove);
    apply_rows(updater, archive, inserted, archive_add);
    change_end(&updater->revision, relation);
    if (change_is_empty(change)) {
        archive_clear(archive);
        *archive = archive_copy(&change->before);
    }
}

// The evaluator keeps them, for any stratum that has to be computed. In the first commit its plans
// choose their layout.
static void replace_facts(Updater *updater, uint32_t relation, RowList *rows) {
    Revision *revision = &updater->revision;
    RelationState *receiver = &updater->database->relations[relation];
    extent_take_list(&receiver->facts, &rows->values, rows->count);
    receiver->is_released = false;
    if (revision->has_results) {
        uint32_t column = revision->state.holdings[relation].tuples.shape.layout.value;
        change_begin(revision, relation);
        change_replace(revision, relation, extent_settle(&receiver->facts, column)->table);
    }
}

void updater_apply_journal(Updater *updater, uint32_t relation) {
    Journal *journal = &updater->journals[relation];
    if (journal_is_empty(journal)) {
        return;
    }
    values_index(updater->database->values, updater->database->store->pool);
    updater->revision.state.holdings[relation].source = journal->source;
    bool replaces = journal->replaces || !updater->revision.has_results;
    RowList inserted = {0};
    RowList removed = {0};
    journal_drain(journal, updater->database->source->relations[relation].arity, &inserted,
                  &removed);
    if (replaces) {
        replace_facts(updater, relation, &inserted);
    } else {
        apply_changes(updater, relation, &inserted, &removed);
    }
    vec_free(&inserted.values);
    vec_free(&removed.values);
}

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
