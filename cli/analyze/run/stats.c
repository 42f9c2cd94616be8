#include "run/stats.h"

#include "text/json.h"

enum {
    STATS_VERSION = 1
};

static json_t *seconds_json(const Progress *progress) {
    json_t *seconds = json_object();
    for (Phase phase = 0; phase < PHASE_COUNT; phase++) {
        json_put(seconds, phase_name(phase), json_real(progress->seconds[phase]));
    }
    json_put(seconds, "total", json_real(progress_total_seconds(progress)));
    return seconds;
}

static json_t *changes_json(const Analysis *analysis) {
    json_t *changes = json_object();
    const FlowlogRelation *relation;
    for (size_t i = 0; (relation = flowlog_relation_at(analysis->engine, i)); i++) {
        uint64_t added = map_get(&analysis->added, (uintptr_t)relation, 0);
        uint64_t removed = map_get(&analysis->removed, (uintptr_t)relation, 0);
        if (added || removed) {
            json_t *change = json_object();
            json_put_count(change, "added", added);
            json_put_count(change, "removed", removed);
            json_put(changes, flowlog_relation_name(relation), change);
        }
    }
    return changes;
}

static json_t *strata_json(FlowlogEngine *engine) {
    static const char *const outcomes[] = {[FLOWLOG_SKIPPED] = "skipped",
                                           [FLOWLOG_UPDATED] = "updated",
                                           [FLOWLOG_RECOMPUTED] = "recomputed"};
    json_t *strata = json_array();
    FlowlogStratum stratum;
    for (size_t i = 0; flowlog_stratum_at(engine, i, &stratum); i++) {
        json_t *entry = json_object();
        json_put(entry, "name", json_text(stratum.name));
        json_put(entry, "outcome", json_text(outcomes[stratum.outcome]));
        json_put(entry, "seconds", json_real(stratum.seconds));
        json_push(strata, entry);
    }
    return strata;
}

void stats_as_json(const Run *run, Text *out) {
    json_t *document = json_object();
    json_put_count(document, "version", STATS_VERSION);
    json_put_count(document, "units", run->extraction.units.count);
    json_put_count(document, "units_parsed", run->extraction.parsed);
    json_put_count(document, "units_failed", run->extraction.failed);
    json_put(document, "seconds", seconds_json(&run->progress));
    json_put_count(document, "peak_memory_bytes", peak_memory_bytes());
    if (run->analysis.engine) {
        json_put(document, "state_reused", json_boolean(run->state.is_reused));
        json_put(document, "facts", changes_json(&run->analysis));
        json_put(document, "strata", strata_json(run->analysis.engine));
    }
    json_write(document, out);
}
