#include "solve/findings.h"

#include <inttypes.h>
#include <string.h>

// The columns of report_finding and report_note in analyses/report.dl.
enum {
    FINDING_PLACE,
    FINDING_RULE = FINDING_PLACE + 3,
    FINDING_MESSAGE,
    FINDING_LEVEL,
    FINDING_FUNCTION,
    FINDING_ENTITY
};

enum {
    NOTE_RULE,
    NOTE_ENTITY,
    NOTE_STEP,
    NOTE_PLACE,
    NOTE_TEXT = NOTE_PLACE + 3
};

void findings_prepare(Analysis *analysis) {
    analysis_keep(analysis, "report_finding");
    analysis_keep(analysis, "report_note");
    rules_prepare(analysis);
}

static const char *copy_cell(Findings *findings, const Table *table, size_t row, size_t column) {
    return arena_string(&findings->arena, table_text(table, row, column));
}

static Place copy_place(Findings *findings, const Table *table, size_t row, size_t column) {
    Place place = table_place(table, row, column);
    place.file = *place.file ? arena_string(&findings->arena, place.file) : NULL;
    return place;
}

// Two entities at one place, as in two variants of a function, are one finding.
static bool repeats_previous(const Table *table, size_t row) {
    return row > 0 && memcmp(&table->cells.items[row * table->arity],
                             &table->cells.items[(row - 1) * table->arity],
                             FINDING_ENTITY * sizeof(uint32_t)) == 0;
}

static void add_trace(Findings *findings, Finding *finding, const char *entity,
                      const Table *notes) {
    RowRange rows = table_find(notes, finding->rule, entity);
    for (size_t row = rows.first; row < rows.end; row++) {
        vec_push(&finding->trace, (TraceStep){copy_place(findings, notes, row, NOTE_PLACE),
                                              copy_cell(findings, notes, row, NOTE_TEXT)});
    }
}

static void add_fingerprints(Findings *findings) {
    Interner kinds = {0};
    U32Vec seen = {0};
    vec_each (finding, &findings->list) {
        Text kind = {0};
        text_format(&kind, "%s\n%s\n%s\n", finding->rule, finding->function, finding->message);
        for (const char *at = finding->code; *at; at++) {
            text_append(&kind, at, *at != ' ');
        }
        uint32_t index = interner_add(&kinds, kind.bytes, kind.length);
        vec_resize(&seen, interner_count(&kinds));
        uint64_t hash = XXH3_64bits_withSeed(kind.bytes, kind.length, seen.items[index]++);
        text_free(&kind);
        finding->fingerprint = arena_format(&findings->arena, "%016" PRIx64, hash);
    }
    interner_free(&kinds);
    vec_free(&seen);
}

bool findings_read(Findings *findings, Analysis *analysis, Sources *sources) {
    *findings = (Findings){0};
    rules_read(&findings->rules, analysis);
    Table table;
    Table notes;
    table_read(&table, analysis->engine, "report_finding", TABLE_BY_MEANING);
    table_read(&notes, analysis->engine, "report_note", TABLE_BY_MEANING);
    bool valid = true;
    for (size_t row = 0; row < table.count && valid; row++) {
        if (repeats_previous(&table, row)) {
            continue;
        }
        Finding finding = {.place = copy_place(findings, &table, row, FINDING_PLACE),
                           .rule = copy_cell(findings, &table, row, FINDING_RULE),
                           .message = copy_cell(findings, &table, row, FINDING_MESSAGE),
                           .function = copy_cell(findings, &table, row, FINDING_FUNCTION)};
        finding.code = sources_code(sources, finding.place);
        const char *level = table_text(&table, row, FINDING_LEVEL);
        valid = severity_parse(level, &finding.level) ||
                diagnose(analysis->diagnostics, SEVERITY_ERROR, (Place){0},
                         "the rule '%s' has the level '%s'; it must be note, warning or error",
                         finding.rule, level);
        add_trace(findings, &finding, table_text(&table, row, FINDING_ENTITY), &notes);
        vec_each (step, &finding.trace) {
            step->place = sources_pin(sources, step->place);
        }
        vec_push(&findings->list, finding);
    }
    add_fingerprints(findings);
    table_free(&table);
    table_free(&notes);
    return valid;
}
