#include "base/path.h"
#include "results/report.h"
#include "text/wording.h"

// Longer lists are cut short. The JSON report has them whole.
enum {
    PLACES_SHOWN = 10,
    NAMES_SHOWN = 40,
    STEPS_SHOWN = 20
};

// The ends of a long trace say the most.
static void add_trace(Sources *sources, const Finding *finding, bool colour, Text *out) {
    size_t count = finding->trace.count;
    for (size_t i = 0; i < count; i++) {
        if (i == STEPS_SHOWN / 2 && count > STEPS_SHOWN + 1) {
            text_format(out, "  ... %zu more notes; --format json lists them all\n",
                        count - STEPS_SHOWN);
            i += count - STEPS_SHOWN;
        }
        const TraceStep *step = &finding->trace.items[i];
        sources_show(sources, (Diagnostic){SEVERITY_NOTE, step->place, step->note, NULL}, colour,
                     out);
    }
}

void report_add_finding(Sources *sources, const Finding *finding, bool colour, Text *out) {
    Text message = {0};
    text_format(&message, "%s [%s]", finding->message, finding->rule);
    sources_show(sources, (Diagnostic){finding->level, finding->place, message.bytes, NULL}, colour,
                 out);
    add_trace(sources, finding, colour, out);
    text_add_char(out, '\n');
    text_free(&message);
}

static void add_coverage(const Report *report, Text *out) {
    const Compdb *compdb = &report->project->compdb;
    const Extraction *extraction = report->extraction;
    text_add(out, "Analysed ");
    if (extraction->failed) {
        add_number(out, extraction->units.count - extraction->failed);
        text_add(out, " of ");
    }
    add_count(out, extraction->units.count, "unit");
    text_add(out, " with ");
    add_count(out, report->functions, "function");
    if (report->options->config) {
        text_add(out, ", as set in ");
        add_safely(out, path_relative(report->options->config, report->project->root));
    }
    text_add(out, ".\n");
    if (compdb->skipped) {
        text_add(out, "Skipped ");
        add_count(out, compdb->skipped, "command");
        text_add(out, " for other work than compiling C or C++.\n");
    }
    if (compdb->excluded) {
        text_add(out, "Excluded ");
        add_count(out, compdb->excluded, "command");
        text_add(out, ".\n");
    }
    if (report->has_call_graph && report->indirect_calls) {
        text_add(out, "Resolved ");
        add_number(out, report->indirect_calls - report->unresolved.count);
        text_add(out, " of ");
        add_count(out, report->indirect_calls, "indirect call");
        text_add(out, ", to ");
        add_count(out, report->indirect_edges, "target");
        text_add(out, " in all.\n");
    } else if (report->has_call_graph) {
        text_add(out, "There are no indirect calls.\n");
    }
}

static void add_heading(Text *out, const char *heading, size_t count) {
    if (count) {
        text_format(out, "\n%s (", heading);
        add_number(out, count);
        text_add(out, "):\n");
    }
}

static void add_remainder(Text *out, size_t count, size_t shown) {
    if (count > shown) {
        text_add(out, "  and ");
        add_number(out, count - shown);
        text_add(out, " more; --format json lists them all\n");
    }
}

static void add_place(Text *out, Place place) {
    text_add(out, "  ");
    add_safely(out, place.file);
    text_format(out, ":%u:%u: ", place.line, place.column);
}

static void add_unresolved(const Table *calls, Text *out) {
    add_heading(out, "Indirect calls with no known target", calls->count);
    for (size_t row = 0; row < calls->count && row < PLACES_SHOWN; row++) {
        add_place(out, table_place(calls, row, 0));
        add_safely(out, table_text(calls, row, UNRESOLVED_EXPRESSION));
        text_add(out, " in ");
        add_safely(out, table_text(calls, row, UNRESOLVED_CALLER));
        text_add_char(out, '\n');
    }
    add_remainder(out, calls->count, PLACES_SHOWN);
}

static void add_unmodelled(const Report *report, Text *out) {
    size_t count = report->unmodelled.count;
    add_heading(out, "External functions without a model, the most called first", count);
    for (size_t i = 0; i < count && i < NAMES_SHOWN; i++) {
        add_list_item(out, report->unmodelled.items[i].name);
    }
    text_add(out, count ? "\n" : "");
    add_remainder(out, count, NAMES_SHOWN);
}

static void add_unlowered(const Table *constructs, Text *out) {
    add_heading(out, "Constructs whose effects were not analysed", constructs->count);
    for (size_t row = 0; row < constructs->count && row < PLACES_SHOWN; row++) {
        add_place(out, table_place(constructs, row, 0));
        add_safely(out, table_text(constructs, row, UNLOWERED_CONSTRUCT));
        text_add_char(out, '\n');
    }
    add_remainder(out, constructs->count, PLACES_SHOWN);
}

static void add_failed_units(const Report *report, Text *out) {
    add_heading(out, "Units that did not parse", report->extraction->failed);
    vec_each (unit, &report->extraction->units) {
        if (unit->errors.error_count) {
            add_list_item(out, path_relative(unit->command->file, report->project->root));
        }
    }
    text_add(out, report->extraction->failed ? "\n" : "");
}

static void add_verdict(const Report *report, Text *out) {
    const Findings *findings = report->findings;
    bool has_baseline = report->options->baseline || findings->known;
    text_add_char(out, '\n');
    if (findings->suppressed) {
        text_add(out, "Comments suppress ");
        add_count(out, findings->suppressed, "finding");
        text_add(out, ".\n");
    }
    if (findings->known) {
        text_add(out, "The baseline accepts ");
        add_count(out, findings->known, "finding");
        text_add(out, ".\n");
    }
    if (findings->stale) {
        add_number(out, findings->stale);
        text_add(out, findings->stale == 1 ? " baseline entry no longer occurs"
                                           : " baseline entries no longer occur");
        text_add(out, report->extraction->failed ? " in the units that parsed.\n"
                                                 : "; --write-baseline updates the file.\n");
    }
    if (findings->list.count) {
        add_count(out, findings->list.count, has_baseline ? "new finding" : "finding");
    } else {
        text_add(out, has_baseline ? "No new findings" : "No findings");
    }
    text_add(out, report->extraction->failed ? ", but the analysis is incomplete.\n" : ".\n");
}

void report_as_text(const Report *report, bool colour, Text *out) {
    vec_each (finding, &report->findings->list) {
        report_add_finding(&report->project->sources, finding, colour, out);
    }
    add_coverage(report, out);
    add_unresolved(&report->unresolved, out);
    add_unmodelled(report, out);
    add_unlowered(&report->unlowered, out);
    add_failed_units(report, out);
    add_verdict(report, out);
}
