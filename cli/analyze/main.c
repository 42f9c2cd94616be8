// flowlog-analyze: loads the analysis, extracts and links the units, solves, and reports.
//
// All that a run allocates lives in one heap, and is freed with it.
#include "failures.h"
#include "gate.h"
#include "listing.h"
#include "questions.h"
#include "report.h"
#include "terminal.h"
#include "wording.h"

typedef enum ExitStatus {
    EXIT_CLEAN = 0,
    EXIT_GATE_FAILED = 1,
    EXIT_ERROR = 2,
    EXIT_INCOMPLETE = 3
} ExitStatus;

typedef struct Run {
    int argument_count;
    char **arguments;
    Options options;
    Diagnostics diagnostics;
    Progress progress;
    Project project;
    Analysis analysis;
    Extraction extraction;
    Findings findings;
    Gate gate;
    ExitStatus status;
} Run;

static bool wants_report(const Run *run) {
    return run->options.question == QUESTION_NONE;
}

static bool wants_findings(const Run *run) {
    return wants_report(run) || run->options.fail_on.gates || run->options.new_baseline;
}

static bool open_inputs(Run *run) {
    return project_open(&run->project, &run->options, &run->diagnostics) &&
           analysis_open(&run->analysis, &run->options, &run->progress, &run->diagnostics);
}

// Everything that can be wrong with the request is found here, before any parsing.
static bool load(Run *run) {
    const Options *options = &run->options;
    Analysis *analysis = &run->analysis;
    if (!open_inputs(run)) {
        return false;
    }
    if (wants_findings(run)) {
        findings_prepare(analysis);
        if (!gate_open(&run->gate, options, &run->project, analysis)) {
            return false;
        }
    }
    if (options->export_folder) {
        analysis_keep_inputs(analysis);
    }
    if (wants_report(run)) {
        report_prepare(analysis);
    } else if (!question_prepare(options, &run->project, analysis)) {
        return false;
    }
    vec_each (name, &options->allocators) {
        analysis_add_fact(analysis, "named_allocator", *name, 0);
    }
    vec_each (fact, &options->facts) {
        if (flowlog_find_relation(analysis->engine, fact->relation)) {
            analysis_add_fact(analysis, fact->relation, fact->symbol, fact->number);
        }
    }
    return true;
}

static void show_parsing(void *progress, size_t done, size_t total) {
    progress_fraction(progress, done, total, "unit");
}

static bool extract(Run *run) {
    ExtractOptions options = {run->project.root, run->project.cache_folder, run->options.jobs,
                              show_parsing, &run->progress};
    bool extracted =
        extract_units(&run->project.compdb, &options, &run->extraction, &run->diagnostics);
    failures_explain(&run->extraction, run->project.root, &run->diagnostics);
    return extracted;
}

static bool link_facts(Run *run) {
    bool linked = analysis_add_units(&run->analysis, &run->extraction);
    extraction_drop_facts(&run->extraction);
    return linked;
}

static bool solve(Run *run) {
    return analysis_solve(&run->analysis);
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

static bool write_results(Run *run) {
    const Options *options = &run->options;
    Output output = {.path = options->output};
    if (wants_findings(run) &&
        !(findings_read(&run->findings, &run->analysis, &run->project.sources) &&
          gate_filter(&run->gate, &run->findings, run->extraction.failed == 0))) {
        return false;
    }
    if (wants_report(run)) {
        write_report(run, &output);
    } else if (!question_answer(options, &run->project, &run->analysis, &output)) {
        return false;
    }
    return output_finish(&output, &run->diagnostics) &&
           (!options->export_folder ||
            export_facts(run->analysis.engine, options->export_folder, &run->diagnostics));
}

static void show_cost(const Run *run) {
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

static ExitStatus analyze(Run *run) {
    static bool (*const phases[PHASE_COUNT])(Run *) = {load, extract, link_facts, solve,
                                                       write_results};
    const Options *options = &run->options;
    for (Phase phase = 0; phase < PHASE_COUNT; phase++) {
        bool done = phases[phase](run);
        progress_enter(&run->progress, phase + 1);
        terminal_flush(&run->diagnostics);
        if (!done) {
            return EXIT_ERROR;
        }
    }
    if (options->stats) {
        Output output = {.path = options->stats};
        stats_as_json(&run->project, &run->extraction, &run->progress, &output.text);
        if (!output_finish(&output, &run->diagnostics)) {
            return EXIT_ERROR;
        }
    }
    if (wants_report(run) && options->format == FORMAT_TEXT) {
        show_cost(run);
    }
    if (wants_findings(run) && !gate_passes(&run->gate, &run->findings)) {
        return EXIT_GATE_FAILED;
    }
    return run->extraction.failed && !options->allow_incomplete ? EXIT_INCOMPLETE : EXIT_CLEAN;
}

static ExitStatus list(Run *run) {
    Output output = {.path = run->options.output};
    bool ok = open_inputs(run) && listing_write(&run->analysis, &output.text) &&
              output_finish(&output, &run->diagnostics);
    progress_enter(&run->progress, PHASE_COUNT);
    return ok ? EXIT_CLEAN : EXIT_ERROR;
}

static void run_command(void *context) {
    Run *run = context;
    Request request =
        options_parse(&run->options, run->argument_count, run->arguments, &run->diagnostics);
    if (request == REQUEST_RUN) {
        progress_start(&run->progress);
        run->status = run->options.question == QUESTION_LIST ? list(run) : analyze(run);
    } else {
        run->status = request == REQUEST_ANSWERED ? EXIT_CLEAN : EXIT_ERROR;
    }
    terminal_flush(&run->diagnostics);
    if (request == REQUEST_WRONG) {
        fputs("See 'flowlog-analyze --help'.\n", stderr);
    }
}

int main(int argument_count, char **arguments) {
    Run run = {.argument_count = argument_count, .arguments = arguments};
    Heap *heap = heap_create();
    if (!heap || !heap_run(heap, run_command, &run)) {
        fputs("flowlog-analyze: error: out of memory\n", stderr);
        run.status = EXIT_ERROR;
    }
    analysis_close(&run.analysis);
    heap_destroy(heap);
    return (int)run.status;
}
