#include "results/why.h"

#include <inttypes.h>
#include <string.h>

// Each chain is a search through all that may point to its object.
enum {
    MOST_CHAINS = 20
};

// The columns of report_why.
enum {
    STEP_PLACE = 3,
    STEP_NOTE = STEP_PLACE + 3
};

void why_prepare(const Options *options, Analysis *analysis) {
    analysis_keep(analysis, "report_why");
    analysis_keep(analysis, "report_explicable");
    analysis_add_fact(analysis, "asked_why", options->why, MOST_CHAINS);
    if (options->question != QUESTION_POINTS_TO) {
        const char *asked =
            options->question == QUESTION_CALLERS ? "asked_callers" : "asked_callees";
        analysis_add_fact(analysis, asked, options->subject, 0);
    }
}

void why_read(Why *why, const Options *options, Analysis *analysis) {
    table_read(&why->steps, analysis->engine, "report_why", TABLE_BY_MEANING);
    uint64_t answers = analysis_count(analysis, "report_explicable");
    if (answers > MOST_CHAINS) {
        diagnose(analysis->diagnostics, SEVERITY_NOTE, (Place){0},
                 "%d of %" PRIu64 " answers are explained; --why=TEXT chooses them by name",
                 MOST_CHAINS, answers);
    } else if (answers == 0 && *options->why) {
        diagnose(analysis->diagnostics, SEVERITY_NOTE, (Place){0},
                 "no answer that comes from a pointer has '%s' in its name", options->why);
    }
}

void why_add_chain(const Why *why, const char *subject, const char *name, Text *out) {
    RowRange rows = table_find(&why->steps, subject, name);
    Text chain = {0};
    for (size_t row = rows.first; row < rows.end; row++) {
        Place place = sources_pin(why->sources, table_place(&why->steps, row, STEP_PLACE));
        place.file = *place.file ? place.file : NULL;
        const char *note = table_text(&why->steps, row, STEP_NOTE);
        sources_show(why->sources, (Diagnostic){SEVERITY_NOTE, place, note, NULL}, why->colour,
                     &chain);
    }
    for (const char *line = text_string(&chain), *end; (end = strchr(line, '\n')); line = end + 1) {
        text_format(out, "    %.*s\n", (int)(end - line), line);
    }
    text_free(&chain);
}
