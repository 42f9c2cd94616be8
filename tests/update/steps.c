#include "steps.h"

#include <string.h>

FlowlogEngine *start(const char *program) {
    FlowlogEngine *engine = flowlog_create(&(FlowlogOptions){.threads = 2, .incremental = true});
    assert_int_equal(flowlog_load_text(engine, "test.dl", program), FLOWLOG_OK);
    return engine;
}

FlowlogStatus try_change(FlowlogEngine *engine, const char *fact) {
    size_t length = strcspn(fact, " ");
    const FlowlogRelation *relation =
        flowlog_find_relation(engine, format("%.*s", (int)length - 1, fact + 1));
    FlowlogValue row[2];
    FlowlogStatus status = FLOWLOG_OK;
    const char *cell = fact;
    for (size_t column = 0; !status && cell[length]; column++) {
        cell += length + 1;
        length = strcspn(cell, " ");
        status = flowlog_read_value(engine, relation, column, cell, length, &row[column]);
    }
    return status ? status
                  : (*fact == '+' ? flowlog_insert : flowlog_remove)(engine, relation, row, 1);
}

void change(FlowlogEngine *engine, const char *fact) {
    assert_int_equal(try_change(engine, fact), FLOWLOG_OK);
}

typedef struct Listing {
    FlowlogEngine *engine;
    const FlowlogRelation *relation;
    const char *text;
} Listing;

static bool list_change(void *context, const FlowlogValue *row, bool added) {
    Listing *listing = context;
    listing->text = format("%s%c", listing->text, added ? '+' : '-');
    for (size_t i = 0; i < flowlog_relation_arity(listing->relation); i++) {
        listing->text = format("%s%s", listing->text,
                               flowlog_value_text(listing->engine, listing->relation, i, row[i]));
    }
    return true;
}

const char *commit(FlowlogEngine *engine, const char *relation) {
    assert_int_equal(flowlog_commit(engine), FLOWLOG_OK);
    Listing listing = {engine, flowlog_find_relation(engine, relation), ""};
    assert_int_equal(flowlog_scan_changes(engine, listing.relation, list_change, &listing),
                     FLOWLOG_OK);
    return listing.text;
}

FlowlogOutcome outcome(const FlowlogEngine *engine, const char *name) {
    FlowlogStratum stratum;
    for (size_t i = 0; flowlog_stratum_at(engine, i, &stratum); i++) {
        if (strcmp(stratum.name, name) == 0) {
            return stratum.outcome;
        }
    }
    fail_msg("there is no stratum '%s'", name);
    return FLOWLOG_SKIPPED;
}
