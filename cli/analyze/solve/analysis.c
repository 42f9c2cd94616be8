#include "solve/analysis.h"

#include "base/path.h"
#include "common/terminal.h"
#include "request/bundle.h"

#include <stdio.h>
#include <string.h>

static bool succeeded(Analysis *analysis, FlowlogStatus status) {
    if (status != FLOWLOG_OK && !analysis->failed) {
        fputs(flowlog_messages(analysis->engine, terminal_has_colour(stderr)), stderr);
        analysis->failed = true;
    }
    return !analysis->failed;
}

// The user's own file is meant even if a bundled one has its name, which the engine would prefer.
static bool include_custom(Analysis *analysis, const char *path) {
    Diagnostics *diagnostics = analysis->diagnostics;
    Place place = {.file = path};
    const char *name = path_normalize(&analysis->arena, path);
    if (bundle_find(name)) {
        path = path_exists(path) && !bundle_has_copy(name) ? path_resolve(&analysis->arena, path)
                                                           : name;
    }
    if (!bundle_find(path) && (!path_exists(path) || path_is_folder(path))) {
        return diagnose(diagnostics, SEVERITY_ERROR, place, "there is no such analysis file");
    }
    if (strpbrk(path, "\"\n")) {
        return diagnose(diagnostics, SEVERITY_ERROR, place,
                        "the name of an analysis file cannot hold a quote or a line break");
    }
    text_format(&analysis->includes, "#include \"%s\"\n", path);
    return true;
}

// A NULL name chooses the default ones.
static void include_bundled(Text *program, const char *name) {
    for (const BundledAnalysis *bundled = bundled_analyses; bundled->name; bundled++) {
        if (name ? strcmp(name, bundled->name) == 0 || strcmp(name, "all") == 0
                 : bundled->is_default) {
            text_format(program, "#include \"%s\"\n", bundled->file);
        }
    }
}

static bool include_analysis(Analysis *analysis, const char *name) {
    if (ends_with(name, ".dl")) {
        return include_custom(analysis, name);
    }
    include_bundled(&analysis->includes, name);
    return bundle_check_analysis(name, (Place){0}, analysis->diagnostics);
}

static void show_progress(void *progress, uint64_t tuples) {
    progress_count(progress, tuples, "tuple");
}

static bool create_engine(Analysis *analysis) {
    FlowlogEngine *engine = flowlog_create(&analysis->engine_options);
    if (!engine) {
        heap_fail();
    }
    analysis->engine = engine;
    analysis->is_resident = false;
    for (const BundledFile *file = bundled_files; file->name; file++) {
        if (!succeeded(analysis, flowlog_add_include_text(engine, file->name, file->text))) {
            return false;
        }
    }
    // The report's rules come last, since they depend on which analyses there are.
    const char *program = arena_format(&analysis->arena, "%s#include \"flowlog/report.dl\"\n",
                                       analysis->includes.bytes);
    return succeeded(analysis, flowlog_add_include_folder(engine, ".")) &&
           succeeded(analysis, flowlog_load_text(engine, "--analysis", program));
}

bool analysis_open(Analysis *analysis, const Options *options, Progress *progress,
                   Diagnostics *diagnostics) {
    analysis->engine_options = (FlowlogOptions){.threads = options->jobs,
                                                .memory_limit = options->memory_limit,
                                                .incremental = analysis->is_incremental,
                                                .skips_changes = true,
                                                .progress = show_progress,
                                                .progress_context = progress};
    analysis->diagnostics = diagnostics;
    analysis->is_resident = analysis->engine != NULL;
    Text *includes = &analysis->includes;
    text_add(includes, "#include \"flowlog/schema.dl\"\n");
    if (options->analyses.count == 0) {
        include_bundled(includes, options->question == QUESTION_LIST ? "all" : NULL);
    }
    vec_each (name, &options->analyses) {
        if (!include_analysis(analysis, *name)) {
            return false;
        }
    }
    if (!analysis->is_resident && create_engine(analysis)) {
        fputs(flowlog_messages(analysis->engine, terminal_has_colour(stderr)), stderr);
    }
    return !analysis->failed;
}

static bool keep(Analysis *analysis, const char *relation) {
    const FlowlogRelation *found = flowlog_find_relation(analysis->engine, relation);
    return found &&
           (analysis->is_resident || succeeded(analysis, flowlog_keep(analysis->engine, found)));
}

bool analysis_keep(Analysis *analysis, const char *relation) {
    vec_push(&analysis->kept, arena_string(&analysis->arena, relation));
    return keep(analysis, relation);
}

void analysis_restart(Analysis *analysis) {
    analysis_close(analysis);
    if (create_engine(analysis)) {
        vec_each (relation, &analysis->kept) {
            keep(analysis, *relation);
        }
    }
}

bool analysis_load_state(Analysis *analysis, const char *path, const char *label, bool *loaded) {
    return succeeded(analysis, flowlog_load_state(analysis->engine, path, label, loaded));
}

bool analysis_expect_facts(Analysis *analysis) {
    FlowlogValue symbol;
    return succeeded(analysis, flowlog_intern(analysis->engine, "", 0, &symbol));
}

void analysis_keep_inputs(Analysis *analysis) {
    const FlowlogRelation *relation;
    for (size_t i = 0; (relation = flowlog_relation_at(analysis->engine, i)); i++) {
        if (flowlog_is_input(relation)) {
            analysis_keep(analysis, flowlog_relation_name(relation));
        }
    }
}

static const void *find_relation(void *context, const char *name, size_t arity) {
    Analysis *analysis = context;
    const FlowlogRelation *relation = flowlog_find_relation(analysis->engine, name);
    if (!relation || flowlog_relation_arity(relation) != arity) {
        diagnose(analysis->diagnostics, SEVERITY_ERROR, (Place){0},
                 "the schema has no relation '%s' with %zu columns for the extracted facts", name,
                 arity);
        analysis->failed = true;
        return NULL;
    }
    return flowlog_is_needed(analysis->engine, relation) ? relation : NULL;
}

static uint32_t intern(void *context, const char *bytes, size_t length) {
    Analysis *analysis = context;
    FlowlogValue symbol = 0;
    if (!analysis->failed) {
        succeeded(analysis, flowlog_intern(analysis->engine, bytes, length, &symbol));
    }
    return symbol;
}

static void send(void *context, const void *relation, const uint32_t *rows, size_t count,
                 bool added) {
    Analysis *analysis = context;
    *map_slot(added ? &analysis->added : &analysis->removed, (uintptr_t)relation) += count;
    if (!analysis->failed) {
        succeeded(analysis, (added ? flowlog_insert : flowlog_remove)(analysis->engine, relation,
                                                                      rows, count));
    }
}

FactSink analysis_sink(Analysis *analysis) {
    return (FactSink){analysis, find_relation, intern, send};
}

void analysis_add_fact(Analysis *analysis, const char *relation, const char *symbol,
                       uint32_t number) {
    const FlowlogRelation *found = flowlog_find_relation(analysis->engine, relation);
    Cell cells[] = {{.kind = CELL_TEXT, .text = symbol}, {.kind = CELL_NUMBER, .number = number}};
    unit_add_row(&analysis->given, relation, cells,
                 found && flowlog_relation_arity(found) > 1 ? 2 : 1);
}

bool analysis_solve(Analysis *analysis) {
    return !analysis->failed && succeeded(analysis, flowlog_commit(analysis->engine));
}

uint64_t analysis_count(const Analysis *analysis, const char *relation) {
    const FlowlogRelation *found = flowlog_find_relation(analysis->engine, relation);
    return found ? flowlog_size(analysis->engine, found) : 0;
}

void analysis_close(Analysis *analysis) {
    flowlog_destroy(analysis->engine);
    analysis->engine = NULL;
}
