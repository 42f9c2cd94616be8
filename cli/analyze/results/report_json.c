#include "base/path.h"
#include "results/report.h"
#include "text/json.h"

enum {
    REPORT_VERSION = 1
};

static json_t *new_at(Place place) {
    json_t *object = json_object();
    json_put_place(object, place);
    return object;
}

static json_t *finding_json(const Finding *finding) {
    json_t *object = json_object();
    json_put(object, "rule", json_text(finding->rule));
    json_put(object, "level", json_text(severity_name(finding->level)));
    json_put(object, "message", json_text(finding->message));
    json_put_place(object, finding->place);
    json_put(object, "function", json_text(finding->function));
    json_put(object, "fingerprint", json_text(finding->fingerprint));
    json_t *trace = json_array();
    vec_each (step, &finding->trace) {
        json_t *entry = new_at(step->place);
        json_put(entry, "note", json_text(step->note));
        json_push(trace, entry);
    }
    json_put(object, "trace", trace);
    return object;
}

static json_t *failed_units_json(const Report *report) {
    json_t *units = json_array();
    vec_each (unit, &report->extraction->units) {
        if (unit->errors.error_count) {
            json_t *entry = json_object();
            json_t *errors = json_array();
            vec_each (error, &unit->errors.list) {
                json_t *cause = new_at(error->place);
                json_put(cause, "message", json_text(error->message));
                json_push(errors, cause);
            }
            json_put(entry, "file",
                     json_text(path_relative(unit->command->file, report->project->root)));
            json_put(entry, "errors", errors);
            json_push(units, entry);
        }
    }
    return units;
}

static json_t *unlowered_json(const Table *constructs) {
    json_t *list = json_array();
    for (size_t row = 0; row < constructs->count; row++) {
        json_t *entry = new_at(table_place(constructs, row, 0));
        json_put(entry, "construct", json_text(table_text(constructs, row, UNLOWERED_CONSTRUCT)));
        json_push(list, entry);
    }
    return list;
}

static void put_call_graph(json_t *document, const Report *report) {
    const Table *calls = &report->unresolved;
    json_put_count(document, "indirect_calls", report->indirect_calls);
    json_put_count(document, "indirect_call_targets", report->indirect_edges);
    json_t *unresolved = json_array();
    for (size_t row = 0; row < calls->count; row++) {
        json_t *entry = new_at(table_place(calls, row, 0));
        json_put(entry, "function", json_text(table_text(calls, row, UNRESOLVED_CALLER)));
        json_put(entry, "expression", json_text(table_text(calls, row, UNRESOLVED_EXPRESSION)));
        json_push(unresolved, entry);
    }
    json_put(document, "unresolved_calls", unresolved);
    json_t *unmodelled = json_array();
    vec_each (function, &report->unmodelled) {
        json_t *entry = json_object();
        json_put(entry, "name", json_text(function->name));
        json_put_count(entry, "calls", function->calls);
        json_push(unmodelled, entry);
    }
    json_put(document, "unmodelled_functions", unmodelled);
}

void report_as_json(const Report *report, Text *out) {
    json_t *document = json_object();
    json_put_count(document, "version", REPORT_VERSION);
    json_t *findings = json_array();
    vec_each (finding, &report->findings->list) {
        json_push(findings, finding_json(finding));
    }
    json_put(document, "findings", findings);
    json_put_count(document, "suppressed", report->findings->suppressed);
    json_put_count(document, "in_baseline", report->findings->known);
    json_put_count(document, "stale_baseline_entries", report->findings->stale);
    json_put(document, "complete", json_boolean(report->extraction->failed == 0));
    json_put_count(document, "units", report->extraction->units.count);
    json_put_count(document, "skipped_commands", report->project->compdb.skipped);
    json_put_count(document, "excluded_commands", report->project->compdb.excluded);
    json_put_count(document, "functions", report->functions);
    json_put(document, "failed_units", failed_units_json(report));
    json_put(document, "unlowered_constructs", unlowered_json(&report->unlowered));
    if (report->has_call_graph) {
        put_call_graph(document, report);
    }
    json_write(document, out);
}
