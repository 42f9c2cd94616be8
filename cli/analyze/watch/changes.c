#include "watch/changes.h"

#include "results/report.h"
#include "text/wording.h"

#include <string.h>

void changes_remember(KnownFindings *known, const Findings *findings) {
    interner_free(&known->fingerprints);
    vec_free(&known->lines);
    arena_free(&known->arena);
    Text line = {0};
    vec_each (finding, &findings->list) {
        const char *message =
            arena_format(&known->arena, "%s [%s]", finding->message, finding->rule);
        text_truncate(&line, 0);
        diagnostic_render(&(Diagnostic){finding->level, finding->place, message, NULL}, false,
                          &line);
        interner_add_string(&known->fingerprints, finding->fingerprint);
        vec_resize(&known->lines, interner_count(&known->fingerprints));
        vec_last(&known->lines) = arena_string(&known->arena, line.bytes);
    }
    text_free(&line);
}

bool changes_write(const KnownFindings *known, const Findings *findings, Sources *sources,
                   bool colour, Text *out) {
    bool *remains = mem_zalloc(known->lines.count, sizeof *remains);
    size_t came = 0;
    vec_each (finding, &findings->list) {
        uint32_t index =
            interner_find(&known->fingerprints, finding->fingerprint, strlen(finding->fingerprint));
        if (index != INTERNER_MISSING) {
            remains[index] = true;
            continue;
        }
        text_add(out, came++ ? "" : "New:\n");
        report_add_finding(sources, finding, colour, out);
    }
    size_t went = 0;
    for (size_t i = 0; i < known->lines.count; i++) {
        if (!remains[i]) {
            text_add(out, "Gone: ");
            text_add(out, known->lines.items[i]);
            went++;
        }
    }
    mem_free(remains);
    add_count(out, findings->list.count, "finding");
    text_add(out, ": ");
    add_number(out, came);
    text_add(out, " new, ");
    add_number(out, went);
    text_add(out, " gone");
    return came || went;
}
