#include "solve/state.h"

#include "base/path.h"
#include "factdb/hashing.h"
#include "factdb/states.h"

#include <errno.h>
#include <unistd.h>

static uint64_t source_key(const State *state, const CompileCommand *command) {
    return key_of_string(path_relative(command->file, state->project->root));
}

// Only chooses among the states, so it need not be exact: the engine checks the program itself.
// Absolute paths are left out, since the cache may have been made elsewhere.
static const char *request_name(State *state, const Options *options) {
    const Analysis *analysis = state->analysis;
    Text request = {0};
    char *lines = arena_string(&state->arena, text_string(&analysis->includes));
    for (const char *line; (line = strsep(&lines, "\n"));) {
        put_string(&request, path_name(line));
    }
    vec_each (name, &options->analyses) {
        text_add(&request, ends_with(*name, ".dl") && **name != '/' ? *name : "");
    }
    vec_each (relation, &analysis->kept) {
        put_string(&request, *relation);
    }
    const char *name = hash_name(&state->arena, &request);
    text_free(&request);
    return name;
}

// The linker's record covers only the relations that are needed.
static const char *find_signature(State *state) {
    FlowlogEngine *engine = state->analysis->engine;
    Text needed = {0};
    const FlowlogRelation *relation;
    for (size_t i = 0; (relation = flowlog_relation_at(engine, i)); i++) {
        if (flowlog_is_input(relation) && flowlog_is_needed(engine, relation)) {
            put_string(&needed, flowlog_relation_name(relation));
        }
    }
    const char *hash = hash_name(&state->arena, &needed);
    text_free(&needed);
    return arena_format(&state->arena, "%s %s", cache_tool_version(), hash);
}

static void open_given_facts(State *state) {
    UnitWriter *writer = &state->analysis->given;
    if (writer->rows.length == 0) {
        return;
    }
    Text bytes = {0};
    unit_end_definition(writer, "(command line)", "", IR_DECLARED, NULL);
    unit_write(writer, &bytes);
    unit_file_open(&state->given, bytes.bytes, bytes.length);
    state->given_name = state->cache ? cache_store(state->cache, NULL, &state->given, &bytes) : "";
    text_free(&bytes);
}

bool state_restore(State *state, const Options *options) {
    open_given_facts(state);
    if (!state->cache) {
        return true;
    }
    Map sources = {0};
    vec_each (command, &state->project->compdb.commands) {
        map_add(&sources, source_key(state, command));
    }
    Text saved = {0};
    state->name = states_choose(state->cache, request_name(state, options), &sources, &saved);
    state->signature = find_signature(state);
    state->is_reused = state->held.manifest.length > 0;
    map_free(&sources);
    if (state->is_reused || strcmp(text_string(&saved), state->signature) != 0) {
        text_free(&saved);
        return true;
    }
    bool ok = analysis_load_state(state->analysis, states_path(state->cache, state->name),
                                  hash_name(&state->arena, &saved), &state->is_reused);
    if (state->is_reused) {
        state->held.manifest = saved;
    }
    return ok;
}

// ---- Linking

static void add_unit(Manifest *manifest, LinkUnits *units, uint64_t source, const char *name,
                     const UnitFile *file) {
    if (name) {
        vec_push(&manifest->units, (ManifestUnit){source, name});
        vec_push(units, (LinkUnit){name, unit_file_is_open(file) ? file : NULL});
    }
}

// Returns the manifest's bytes.
static Text list_units(State *state, const Extraction *extraction, LinkUnits *units) {
    Manifest manifest = {.signature = state->signature ? state->signature : ""};
    vec_each (unit, &extraction->units) {
        add_unit(&manifest, units, source_key(state, unit->command), unit->name, &unit->file);
    }
    add_unit(&manifest, units, 0, state->given_name, &state->given);
    state->in_use.count = 0;
    vec_each (unit, units) {
        vec_push(&state->in_use, unit->name);
    }
    Text bytes = {0};
    manifest_put(&manifest, &bytes);
    vec_free(&manifest.units);
    return bytes;
}

bool state_only_breaks(State *state, const Extraction *extraction) {
    Manifest held;
    if (!state->is_reused || !manifest_get(&held, &state->held.manifest)) {
        return false;
    }
    Map known = {0};
    vec_each (unit, &held.units) {
        map_add(&known, key_of_string(unit->name));
        map_add(&known, unit->source);
    }
    size_t broken = 0;
    size_t same = state->given_name && map_find(&known, key_of_string(state->given_name));
    vec_each (unit, &extraction->units) {
        broken += !unit->name && map_find(&known, source_key(state, unit->command));
        same += unit->name && map_find(&known, key_of_string(unit->name));
    }
    size_t parsed = extraction->units.count - extraction->failed + (state->given_name != NULL);
    bool only_breaks = broken > 0 && same == parsed && same + broken >= held.units.count;
    map_free(&known);
    vec_free(&held.units);
    return only_breaks;
}

static bool open_unit(void *cache, const char *name, UnitFile *file) {
    return cache_load(cache, name, file);
}

// Returns false if the cache lacks something that an update needs.
static bool link_from_held(State *state, const Extraction *extraction) {
    Provenance *held = &state->held;
    Provenance next = {.is_unsaved = true};
    Link link = {.sink = analysis_sink(state->analysis),
                 .open = open_unit,
                 .open_context = state->cache,
                 .earlier = state->is_reused ? &held->record : NULL,
                 .record = state->cache ? &next.record : NULL};
    next.manifest = list_units(state, extraction, &link.units);
    if (next.manifest.length == held->manifest.length &&
        memcmp(next.manifest.bytes, text_string(&held->manifest), next.manifest.length) == 0) {
        return true;
    }
    bool has_record = !state->is_reused || held->record.length ||
                      states_read_record(state->cache, state->name, &held->manifest, &held->record);
    state->has_changed = has_record && link_units(&link);
    text_free(&held->manifest);
    text_free(&held->record);
    *held = state->has_changed ? next : (Provenance){0};
    return state->has_changed;
}

bool state_link(State *state, Extraction *extraction) {
    Analysis *analysis = state->analysis;
    if (state->is_reused && !link_from_held(state, extraction)) {
        state->is_reused = false;
        analysis_restart(analysis);
    }
    if (!state->is_reused && !analysis->failed) {
        analysis->failed = !extraction_open_all(extraction, analysis->diagnostics) ||
                           !link_from_held(state, extraction) || analysis->failed;
    }
    extraction_drop_facts(extraction);
    return !analysis->failed;
}

bool state_solve(State *state) {
    bool is_solved = analysis_solve(state->analysis);
    if (!is_solved && state->is_reused) {
        unlink(states_path(state->cache, state->name));
    }
    return is_solved;
}

void state_store(State *state) {
    Provenance *held = &state->held;
    if (!held->is_unsaved) {
        states_touch(state->cache, state->name);
        return;
    }
    errno = 0;
    FlowlogStatus status =
        flowlog_save_state(state->analysis->engine, states_path(state->cache, state->name),
                           hash_name(&state->arena, &held->manifest));
    int error = status == FLOWLOG_NO_MEMORY ? ENOMEM : errno ? errno : EIO;
    held->is_unsaved = !cache_check(state->cache, status == FLOWLOG_OK ? 0 : error) ||
                       !states_write(state->cache, state->name, &held->manifest, &held->record);
}
