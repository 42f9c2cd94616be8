// Saves an updater's state, and goes on from a saved one.
#include "state/state_file.h"
#include "update/workings.h"

static StateTag make_tag(const Updater *updater, const char *label) {
    Database *database = updater->database;
    const Program *program = database->source;
    database_find_needs(database);
    Text text = {0};
    put_number(&text, program->digest);
    for (uint32_t i = 0; i < program->relation_count; i++) {
        put_number(&text, program->relations[i].stratum);
        put_number(&text, database->relations[i].is_needed);
    }
    StateTag tag = {XXH3_64bits(text.bytes, text.length), label, updater->release};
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

// The facts stay. To the caller, what follows from them is no change.
static void derive_afresh(Updater *updater) {
    updater_commit(updater);
    updater->revision.state.is_of_other_release = false;
    for (uint32_t i = 0; i < updater->database->source->relation_count; i++) {
        change_clear(&updater->revision.changes[i]);
    }
}

bool updater_load(Updater *updater, const char *path, const char *label, Diagnostics *diagnostics) {
    StateTag tag = make_tag(updater, label);
    if (depends_on_arrival(updater->database)) {
        return diagnose(diagnostics, SEVERITY_NOTE, (Place){.file = path},
                        "the saved state is not used: ord, autoinc or a choice among symbols "
                        "makes the answer depend on the order of the facts");
    }
    updater->revision.has_results = state_load(&updater->revision.state, path, tag, diagnostics);
    if (updater->revision.state.is_of_other_release) {
        derive_afresh(updater);
    }
    return updater->revision.has_results;
}

int updater_save(Updater *updater, const char *path, const char *label) {
    state_compress(&updater->revision.state);
    updater_sweep_sets(updater);
    return state_save(&updater->revision.state, path, make_tag(updater, label));
}
