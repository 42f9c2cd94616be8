// The report: the findings, and how much of the program they cover. It holds no timings, so it is
// the same from run to run.
#ifndef FLOWLOG_ANALYZE_REPORT_H
#define FLOWLOG_ANALYZE_REPORT_H

#include "driver/extract.h"
#include "request/project.h"
#include "solve/findings.h"
#include "text/table.h"

// The columns of `unresolved` and `unlowered`, after a place.
enum {
    UNRESOLVED_CALLER = 3,
    UNRESOLVED_EXPRESSION,
    UNLOWERED_CONSTRUCT = 3
};

typedef struct ExternalFunction {
    const char *name;
    size_t calls;
} ExternalFunction;

typedef struct Report {
    const Options *options;
    Project *project;
    const Extraction *extraction;
    const Findings *findings;
    uint64_t functions;
    Table unlowered;

    // These are known only if a points-to analysis ran.
    bool has_call_graph;
    uint64_t indirect_calls;
    uint64_t indirect_edges;
    Table unresolved;
    VEC(ExternalFunction) unmodelled; // the most called first

    Arena arena;
} Report;

// Before solving.
void report_prepare(Analysis *analysis);

// The first four fields are set, and the rest are zero.
void report_gather(Report *report, Analysis *analysis);

void report_as_text(const Report *report, bool colour, Text *out);
void report_as_json(const Report *report, Text *out);
void report_as_sarif(const Report *report, Text *out);

// One finding as the text report shows it.
void report_add_finding(Sources *sources, const Finding *finding, bool colour, Text *out);

#endif
