#include "results/report.h"

#include <string.h>

void report_prepare(Analysis *analysis) {
    static const char *const relations[] = {"report_function",        "report_unlowered",
                                            "report_indirect_call",   "report_indirect_edge",
                                            "report_unresolved_call", "report_unmodelled_call"};
    for (size_t i = 0; i < COUNT_OF(relations); i++) {
        analysis_keep(analysis, relations[i]);
    }
}

static int most_called_first(const void *left, const void *right) {
    const ExternalFunction *a = left;
    const ExternalFunction *b = right;
    return a->calls != b->calls ? (a->calls < b->calls) * 2 - 1 : strcmp(a->name, b->name);
}

static void gather_unmodelled(Report *report, Analysis *analysis) {
    Table calls;
    table_read(&calls, analysis->engine, "report_unmodelled_call", TABLE_BY_MEANING);
    for (size_t row = 0; row < calls.count; row++) {
        const char *name = table_text(&calls, row, 0);
        if (row == 0 || name != table_text(&calls, row - 1, 0)) {
            vec_push(&report->unmodelled,
                     (ExternalFunction){arena_string(&report->arena, name), 0});
        }
        vec_last(&report->unmodelled).calls++;
    }
    vec_sort(&report->unmodelled, most_called_first);
    table_free(&calls);
}

void report_gather(Report *report, Analysis *analysis) {
    report->functions = analysis_count(analysis, "report_function");
    report->has_call_graph =
        flowlog_find_relation(analysis->engine, "report_indirect_call") != NULL;
    report->indirect_calls = analysis_count(analysis, "report_indirect_call");
    report->indirect_edges = analysis_count(analysis, "report_indirect_edge");
    table_read(&report->unlowered, analysis->engine, "report_unlowered", TABLE_BY_MEANING);
    table_read(&report->unresolved, analysis->engine, "report_unresolved_call", TABLE_BY_MEANING);
    gather_unmodelled(report, analysis);
}
