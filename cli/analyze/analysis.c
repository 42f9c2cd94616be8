#include "analysis.h"

#include "base/path.h"
#include "bundle.h"
#include "factdb/link.h"
#include "terminal.h"

#include <stdio.h>
#include <string.h>

static bool succeeded(Analysis *analysis, FlowlogStatus status) {
    if (status != FLOWLOG_OK && !analysis->failed) {
        fputs(flowlog_messages(analysis->engine, terminal_has_colour(stderr)), stderr);
        analysis->failed = true;
    }
    return !analysis->failed;
}

static bool include_custom(Text *program, const char *path, Diagnostics *diagnostics) {
    Place place = {.file = path};
    if (!bundle_find(path) && (!path_exists(path) || path_is_folder(path))) {
        return diagnose(diagnostics, SEVERITY_ERROR, place, "there is no such analysis file");
    }
    if (strpbrk(path, "\"\n")) {
        return diagnose(diagnostics, SEVERITY_ERROR, place,
                        "the name of an analysis file cannot hold a quote or a line break");
    }
    text_format(program, "#include \"%s\"\n", path);
    return true;
}

static bool include_analysis(Text *program, const char *name, Diagnostics *diagnostics) {
    if (ends_with(name, ".dl")) {
        return include_custom(program, name, diagnostics);
    }
    Text choices = {0};
    size_t length = program->length;
    for (const BundledAnalysis *bundled = bundled_analyses; bundled->name; bundled++) {
        text_format(&choices, "%s, ", bundled->name);
        if ((strcmp(name, bundled->name) == 0 || strcmp(name, "all") == 0) &&
            bundle_find(bundled->file)) {
            text_format(program, "#include \"%s\"\n", bundled->file);
        }
    }
    bool known = program->length > length ||
                 diagnose(diagnostics, SEVERITY_ERROR, (Place){0},
                          "there is no analysis '%s'; choose from %sall, or a file ending in .dl",
                          name, choices.bytes);
    text_free(&choices);
    return known;
}

static void include_defaults(Text *program, bool all) {
    for (const BundledAnalysis *bundled = bundled_analyses; bundled->name; bundled++) {
        if ((all || bundled->is_default) && bundle_find(bundled->file)) {
            text_format(program, "#include \"%s\"\n", bundled->file);
        }
    }
}

static void show_progress(void *progress, uint64_t tuples) {
    progress_count(progress, tuples, "tuple");
}

bool analysis_open(Analysis *analysis, const Options *options, Progress *progress,
                   Diagnostics *diagnostics) {
    FlowlogOptions engine_options = {
        .threads = options->jobs, .progress = show_progress, .progress_context = progress};
    *analysis = (Analysis){.engine = flowlog_create(&engine_options), .diagnostics = diagnostics};
    if (!analysis->engine) {
        heap_fail();
    }
    for (const BundledFile *file = bundled_files; file->name; file++) {
        if (!succeeded(analysis,
                       flowlog_add_include_text(analysis->engine, file->name, file->text))) {
            return false;
        }
    }
    if (!succeeded(analysis, flowlog_add_include_folder(analysis->engine, "."))) {
        return false;
    }
    Text *includes = &analysis->includes;
    text_add(includes, "#include \"flowlog/schema.dl\"\n");
    if (options->analyses.count == 0) {
        include_defaults(includes, options->question == QUESTION_LIST);
    }
    bool loaded = true;
    vec_each (name, &options->analyses) {
        loaded = loaded && include_analysis(includes, *name, diagnostics);
    }
    // The report's rules come last, since they depend on which analyses there are.
    Text program = {0};
    text_format(&program, "%s#include \"flowlog/report.dl\"\n", includes->bytes);
    loaded = loaded &&
             succeeded(analysis, flowlog_load_text(analysis->engine, "--analysis", program.bytes));
    if (loaded) {
        fputs(flowlog_messages(analysis->engine, terminal_has_colour(stderr)), stderr);
    }
    text_free(&program);
    return loaded;
}

bool analysis_keep(Analysis *analysis, const char *relation) {
    const FlowlogRelation *found = flowlog_find_relation(analysis->engine, relation);
    return found && succeeded(analysis, flowlog_keep(analysis->engine, found));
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

static void add_rows(void *context, const void *relation, const uint32_t *rows, size_t count) {
    Analysis *analysis = context;
    if (!analysis->failed) {
        succeeded(analysis, flowlog_insert(analysis->engine, relation, rows, count));
    }
}

void analysis_add_fact(Analysis *analysis, const char *relation, const char *symbol,
                       uint32_t number) {
    FlowlogValue row[] = {intern(analysis, symbol, strlen(symbol)), number};
    add_rows(analysis, flowlog_find_relation(analysis->engine, relation), row, 1);
}

bool analysis_add_units(Analysis *analysis, const Extraction *extraction) {
    link_units(extraction, &(FactSink){analysis, find_relation, intern, add_rows});
    return !analysis->failed;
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
