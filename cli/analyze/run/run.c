#include "run/run.h"

#include "base/path.h"
#include "common/terminal.h"
#include "factdb/states.h"
#include "results/export.h"
#include "results/failures.h"
#include "results/listing.h"
#include "results/questions.h"
#include "results/report.h"
#include "run/stats.h"
#include "text/wording.h"

#include <string.h>

bool run_wants_report(const Run *run) {
    return run->options.question == QUESTION_NONE;
}

bool run_wants_findings(const Run *run) {
    return run_wants_report(run) || run->options.fail_on.gates || run->options.new_baseline;
}

static void enter(Run *run, Phase phase) {
    progress_enter(&run->progress, phase);
    terminal_flush(&run->diagnostics);
}

static Cache *cache_of(Run *run) {
    return run->project.cache_folder ? &run->cache : NULL;
}

// ---- Loading and extracting

static void add_given_facts(const Options *options, Analysis *analysis) {
    vec_each (name, &options->allocators) {
        analysis_add_fact(analysis, "named_allocator", *name, 0);
    }
    vec_each (fact, &options->facts) {
        if (flowlog_find_relation(analysis->engine, fact->relation)) {
            analysis_add_fact(analysis, fact->relation, fact->symbol, fact->number);
        }
    }
}

// Everything that can be wrong with the request is found here, before any parse is waited for.
static bool load_analysis(Run *run) {
    const Options *options = &run->options;
    Analysis *analysis = &run->analysis;
    analysis->is_incremental = cache_of(run) != NULL;
    if (!analysis_open(analysis, options, &run->progress, &run->diagnostics)) {
        return false;
    }
    if (run_wants_findings(run)) {
        findings_prepare(analysis);
        if (!gate_open(&run->gate, options, &run->project, analysis)) {
            return false;
        }
    }
    if (options->export_folder) {
        analysis_keep_inputs(analysis);
    }
    if (run_wants_report(run)) {
        report_prepare(analysis);
    } else if (!question_prepare(options, &run->project, analysis)) {
        return false;
    }
    add_given_facts(options, analysis);
    return true;
}

static bool load_and_restore(void *context, bool is_parsing) {
    Run *run = context;
    enter(run, PHASE_LOAD);
    if (!run->analysis.includes.length && !load_analysis(run)) {
        return false;
    }
    enter(run, PHASE_RESTORE);
    run->state.analysis = &run->analysis;
    run->state.project = &run->project;
    run->state.cache = cache_of(run);
    bool restored = state_restore(&run->state, &run->options) &&
                    (!is_parsing || analysis_expect_facts(&run->analysis));
    enter(run, PHASE_EXTRACT);
    return restored;
}

static void show_parsing(void *context, size_t done, size_t total) {
    Run *run = context;
    progress_fraction(&run->progress, done, total, "unit");
}

// In a first run the analysis is loaded beforehand, so that a mistake in it leaves no cache behind.
bool run_extract(Run *run) {
    const char *folder = run->project.cache_folder;
    bool solves = run->options.shard_count == 0;
    if (solves && !(folder && path_is_folder(folder)) && !load_analysis(run)) {
        return false;
    }
    enter(run, PHASE_EXTRACT);
    if (folder) {
        cache_open(&run->cache, folder, run->project.root);
    }
    ExtractOptions options = {run->project.root, cache_of(run),
                              run->options.jobs, solves ? load_and_restore : NULL,
                              show_parsing,      run};
    return extract_units(&run->project.compdb, &options, &run->extraction, &run->diagnostics);
}

// ---- Solving and reporting

bool run_solve(Run *run) {
    enter(run, PHASE_LINK);
    bool linked = state_link(&run->state, &run->extraction);
    failures_explain(&run->extraction, run->project.root, &run->diagnostics);
    enter(run, PHASE_SOLVE);
    if (!linked || !state_solve(&run->state)) {
        return false;
    }
    enter(run, PHASE_REPORT);
    return !run_wants_findings(run) ||
           (findings_read(&run->findings, &run->analysis, &run->project.sources) &&
            gate_filter(&run->gate, &run->findings, run->extraction.failed == 0));
}

static void write_report(Run *run, Output *output) {
    Report report = {.options = &run->options,
                     .project = &run->project,
                     .extraction = &run->extraction,
                     .findings = &run->findings};
    report_gather(&report, &run->analysis);
    if (run->options.format == FORMAT_JSON) {
        report_as_json(&report, &output->text);
    } else if (run->options.format == FORMAT_SARIF) {
        report_as_sarif(&report, &output->text);
    } else {
        report_as_text(&report, output_has_colour(output), &output->text);
    }
}

static bool write_answer(Run *run) {
    const Options *options = &run->options;
    Output output = {.path = options->output};
    if (run_wants_report(run)) {
        write_report(run, &output);
    } else if (!question_answer(options, &run->project, &run->analysis, &output)) {
        return false;
    }
    return output_finish(&output, &run->diagnostics);
}

bool run_write_results(Run *run, bool answers) {
    const char *folder = run->options.export_folder;
    return (!answers || write_answer(run)) &&
           (!folder || export_facts(run->analysis.engine, folder, &run->diagnostics));
}

// ---- Finishing

// A shard has no other result than the cache. It leaves the index alone, so that files of one name
// are equal in all shards.
static bool update_cache(Run *run, bool saves) {
    bool is_shard = run->options.shard_count > 0;
    if (saves) {
        state_store(&run->state);
    }
    if (!is_shard) {
        cache_write_index(&run->cache);
    }
    states_sweep(&run->cache, &run->state.in_use, is_shard);
    cache_unlock(&run->cache);
    if (run->cache.error) {
        diagnose(&run->diagnostics, is_shard ? SEVERITY_ERROR : SEVERITY_WARNING,
                 (Place){.file = run->project.cache_folder},
                 "the cache cannot be written, so the next run will repeat this work: %s",
                 strerror(run->cache.error));
    }
    return !run->cache.error || !is_shard;
}

bool run_finish(Run *run, bool saves) {
    enter(run, PHASE_SAVE);
    bool ok = !cache_of(run) || update_cache(run, saves);
    enter(run, PHASE_COUNT);
    if (ok && run->options.stats) {
        Output output = {.path = run->options.stats};
        stats_as_json(run, &output.text);
        ok = output_finish(&output, &run->diagnostics);
    }
    return ok;
}

void run_show_cost(const Run *run) {
    Text line = {0};
    text_format(&line, "Took %.1f s and ", progress_total_seconds(&run->progress));
    add_number(&line, peak_memory_bytes() / 1000000);
    text_add(&line, " MB of memory; parsed ");
    add_count(&line, run->extraction.parsed, "unit");
    if (run->extraction.parsed < run->extraction.units.count) {
        text_add(&line, " and had ");
        add_number(&line, run->extraction.units.count - run->extraction.parsed);
        text_add(&line, " in the cache");
    }
    fprintf(stderr, "%s.\n", line.bytes);
    text_free(&line);
}

// ---- Whole runs

static bool analyze(Run *run) {
    return run_extract(run) && run_solve(run) && run_write_results(run, true) &&
           run_finish(run, true);
}

// The commands are sorted, so every machine deals them out alike.
static bool extract_shard(Run *run) {
    if (!run->project.cache_folder) {
        return diagnose(&run->diagnostics, SEVERITY_ERROR, (Place){0},
                        "--shard needs a cache to write to; give --cache DIR");
    }
    Compdb *compdb = &run->project.compdb;
    size_t kept = 0;
    for (size_t i = run->options.shard - 1; i < compdb->commands.count;
         i += run->options.shard_count) {
        compdb->commands.items[kept++] = compdb->commands.items[i];
    }
    compdb->commands.count = kept;
    if (!run_extract(run)) {
        return false;
    }
    failures_explain(&run->extraction, run->project.root, &run->diagnostics);
    vec_each (unit, &run->extraction.units) {
        if (unit->name) {
            vec_push(&run->state.in_use, unit->name);
        }
    }
    return run_finish(run, false);
}

static bool list(Run *run) {
    Output output = {.path = run->options.output};
    return analysis_open(&run->analysis, &run->options, &run->progress, &run->diagnostics) &&
           listing_write(&run->analysis, &output.text) && output_finish(&output, &run->diagnostics);
}

ExitStatus run_once(Run *run) {
    const Options *options = &run->options;
    bool lists = options->question == QUESTION_LIST;
    bool ok = project_open(&run->project, &run->options, &run->diagnostics) &&
              (lists                  ? list(run)
               : options->shard_count ? extract_shard(run)
                                      : analyze(run));
    enter(run, PHASE_COUNT);
    if (!ok || lists) {
        return ok ? EXIT_CLEAN : EXIT_ERROR;
    }
    if (run_wants_report(run) && options->format == FORMAT_TEXT) {
        run_show_cost(run);
    }
    if (run->gate.options && !gate_passes(&run->gate, &run->findings)) {
        return EXIT_GATE_FAILED;
    }
    return run->extraction.failed && !options->allow_incomplete ? EXIT_INCOMPLETE : EXIT_CLEAN;
}

void run_close(Run *run) {
    cache_unlock(&run->cache);
    analysis_close(&run->analysis);
}
