// The report as SARIF 2.1.0, with all that GitHub's code scanning asks for.
#include "base/path.h"
#include "results/report.h"
#include "text/json.h"

#include <ctype.h>
#include <string.h>

#define SCHEMA                                                                                     \
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
#define FINGERPRINT_KEY "flowlog/v1"

static json_t *object_of(const char *key, json_t *value) {
    json_t *object = json_object();
    json_put(object, key, value);
    return object;
}

static json_t *array_of(json_t *value) {
    json_t *array = json_array();
    json_push(array, value);
    return array;
}

// In a message, {0} is a placeholder and [text](target) is a link.
static json_t *message_of(const char *text) {
    Text plain = {0};
    bool could_link = strstr(text, "](") != NULL;
    for (; *text; text++) {
        text_add(&plain, could_link && strchr("[]\\", *text) ? "\\" : "");
        text_append(&plain, text, *text == '{' || *text == '}');
        text_add_char(&plain, *text);
    }
    json_t *message = object_of("text", json_text(text_string(&plain)));
    text_free(&plain);
    return message;
}

// ---- Places

static json_t *artifact_of(const char *file) {
    Text uri = {0};
    text_add(&uri, *file == '/' ? "file://" : "");
    for (const unsigned char *at = (const unsigned char *)file; *at; at++) {
        text_format(&uri, isalnum(*at) || strchr("/-._~", *at) ? "%c" : "%%%02X", *at);
    }
    json_t *artifact = object_of("uri", json_text(text_string(&uri)));
    if (*file != '/') {
        json_put(artifact, "uriBaseId", json_text("%SRCROOT%"));
    }
    text_free(&uri);
    return artifact;
}

// SARIF counts UTF-16 code units, not bytes, and no byte-order mark.
static size_t column_at(const char *line, size_t offset) {
    size_t column = 1;
    size_t length = strlen(line);
    for (size_t at = starts_with(line, "\xef\xbb\xbf") ? 3 : 0; at < offset; column++) {
        size_t size = at < length ? utf8_character_length(line + at, length - at) : 1;
        column += size == 4;
        at += size ? size : 1;
    }
    return column;
}

static size_t word_length(const char *text) {
    size_t length = 0;
    while (isalnum((unsigned char)text[length]) || text[length] == '_' || text[length] & 0x80) {
        length++;
    }
    return length;
}

// The word or character at the column, or else all of the line.
static json_t *region_of(Sources *sources, Place place) {
    const char *line = sources_line(sources, place);
    line = line ? line : "";
    size_t length = strlen(line);
    size_t start = place.column ? place.column - 1 : strspn(line, " \t");
    size_t end = place.column && start < length ? start + word_length(line + start) : length;
    json_t *region = json_object();
    json_put_count(region, "startLine", place.line ? place.line : 1);
    json_put_count(region, "startColumn", column_at(line, start));
    json_put_count(region, "endLine", place.line ? place.line : 1);
    json_put_count(region, "endColumn", column_at(line, end > start ? end : start + 1));
    return region;
}

static json_t *location_of(const Report *report, Place place) {
    json_t *physical = object_of("artifactLocation", artifact_of(place.file));
    json_put(physical, "region", region_of(&report->project->sources, place));
    return object_of("physicalLocation", physical);
}

static const char *unit_file(const Report *report, const ExtractedUnit *unit) {
    return path_relative(unit->command->file, report->project->root);
}

// GitHub refuses a whole upload for one result without a place.
static Place place_of(const Report *report, const Finding *finding) {
    Place place = finding->place;
    for (size_t i = finding->trace.count; !place.file && i-- > 0;) {
        place = finding->trace.items[i].place;
    }
    return place.file ? place : (Place){.file = unit_file(report, report->extraction->units.items)};
}

// ---- Results

static void add_flow_step(json_t *steps, const Report *report, TraceStep step) {
    if (step.place.file) {
        json_t *location = location_of(report, step.place);
        json_put(location, "message", message_of(step.note));
        json_push(steps, object_of("location", location));
    }
}

static json_t *code_flow_of(const Report *report, const Finding *finding, Place place) {
    json_t *steps = json_array();
    vec_each (step, &finding->trace) {
        add_flow_step(steps, report, *step);
    }
    add_flow_step(steps, report, (TraceStep){place, finding->message});
    return object_of("threadFlows", array_of(object_of("locations", steps)));
}

static json_t *result_of(const Report *report, const Finding *finding) {
    const Rules *rules = &report->findings->rules;
    json_t *result = object_of("ruleId", json_text(finding->rule));
    json_put_count(result, "ruleIndex",
                   (uint64_t)(rules_find(rules, finding->rule) - rules->list.items));
    json_put(result, "level", json_text(severity_name(finding->level)));
    json_put(result, "message", message_of(*finding->message ? finding->message : finding->rule));
    Place place = place_of(report, finding);
    json_t *location = location_of(report, place);
    if (*finding->function) {
        json_t *function = object_of("fullyQualifiedName", json_text(finding->function));
        json_put(function, "kind", json_text("function"));
        json_put(location, "logicalLocations", array_of(function));
    }
    json_put(result, "locations", array_of(location));
    json_put(result, "partialFingerprints",
             object_of(FINGERPRINT_KEY, json_text(finding->fingerprint)));
    if (finding->trace.count > 0) {
        json_put(result, "codeFlows", array_of(code_flow_of(report, finding, place)));
    }
    return result;
}

// ---- The tool and its run

static json_t *descriptor_of(const RuleDescription *rule) {
    const char *summary = rule->summary ? rule->summary : rule->name;
    json_t *descriptor = object_of("id", json_text(rule->name));
    json_put(descriptor, "shortDescription", message_of(summary));
    json_put(descriptor, "fullDescription", message_of(summary));
    json_put(descriptor, "help", message_of(rule->help ? rule->help : summary));
    json_t *tags = json_array();
    vec_each (number, &rule->weaknesses) {
        json_push(tags, json_sprintf("external/cwe/cwe-%03u", *number));
    }
    json_put(descriptor, "properties", object_of("tags", tags));
    return descriptor;
}

static json_t *tool_of(const Report *report) {
    json_t *driver = object_of("name", json_text("FlowLog"));
    json_put(driver, "version", json_text(FLOWLOG_VERSION));
    json_put(driver, "semanticVersion", json_text(FLOWLOG_VERSION));
    json_t *descriptors = json_array();
    vec_each (rule, &report->findings->rules.list) {
        json_push(descriptors, descriptor_of(rule));
    }
    json_put(driver, "rules", descriptors);
    return object_of("driver", driver);
}

static json_t *notification_of(const Report *report, const ExtractedUnit *unit) {
    const Diagnostic *error = &unit->errors.list.items[0];
    const char *file = unit_file(report, unit);
    Text message = {0};
    text_format(&message, "%s was not analysed: %s", file, error->message);
    json_t *notification = object_of("level", json_text("error"));
    json_put(notification, "message", message_of(message.bytes));
    Place place = error->place.file ? error->place : (Place){.file = file};
    json_put(notification, "locations", array_of(location_of(report, place)));
    text_free(&message);
    return notification;
}

static json_t *invocation_of(const Report *report) {
    bool succeeded = report->extraction->failed == 0 || report->options->allow_incomplete;
    json_t *invocation = object_of("executionSuccessful", json_boolean(succeeded));
    json_t *notifications = json_array();
    vec_each (unit, &report->extraction->units) {
        if (unit->errors.error_count) {
            json_push(notifications, notification_of(report, unit));
        }
    }
    json_put(invocation, "toolExecutionNotifications", notifications);
    return invocation;
}

void report_as_sarif(const Report *report, Text *out) {
    json_t *run = object_of("tool", tool_of(report));
    json_put(run, "invocations", array_of(invocation_of(report)));
    json_put(run, "columnKind", json_text("utf16CodeUnits"));
    json_t *results = json_array();
    vec_each (finding, &report->findings->list) {
        json_push(results, result_of(report, finding));
    }
    json_put(run, "results", results);
    json_t *document = object_of("$schema", json_text(SCHEMA));
    json_put(document, "version", json_text("2.1.0"));
    json_put(document, "runs", array_of(run));
    json_write(document, out);
}
