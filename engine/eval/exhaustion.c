#include "eval/exhaustion.h"

#include <inttypes.h>

enum {
    RELATIONS_SHOWN = 3
};

Place exhaustion_place(const Database *database) {
    return database->running ? database->running->place : (Place){0};
}

static void describe_rule(const Database *database, const Rule *rule, const char *what,
                          Diagnostics *diagnostics) {
    Text text = {0};
    rule_write(database->source, rule, database->values, &text);
    diagnose(diagnostics, SEVERITY_NOTE, rule->place, "%s: %s", what, text_string(&text));
    text_free(&text);
}

// In a recursion, the rule that meets the limit need not be the one that runs away.
static void describe_rules(const Database *database, Diagnostics *diagnostics) {
    const Program *program = database->source;
    const Stratum *stratum =
        &database->program.strata[program->relations[database->running->head.relation].stratum];
    const Rule *busiest = NULL;
    uint64_t most = 0;
    for (const Rule *rule = stratum->rules; rule < stratum->rules + stratum->rule_count; rule++) {
        if (stratum->is_recursive && database_profile(database, rule)->tuples > most) {
            most = database_profile(database, rule)->tuples;
            busiest = rule;
        }
    }
    describe_rule(database, database->running, "this rule was running", diagnostics);
    if (busiest && busiest != database->running) {
        describe_rule(database, busiest, "this one had derived the most", diagnostics);
    }
}

// Sets that are stored once belong to no relation, so tuples count as well as bytes.
static uint64_t weigh(const RelationState *relation) {
    return extent_bytes(relation->full) + extent_size(relation->full) / 8;
}

void exhaustion_describe(const Database *database, Diagnostics *diagnostics) {
    if (!database->running) {
        return;
    }
    describe_rules(database, diagnostics);
    bool *is_shown = mem_zalloc(database->source->relation_count, sizeof *is_shown);
    for (int shown = 0; shown < RELATIONS_SHOWN; shown++) {
        const RelationState *largest = NULL;
        for (uint32_t i = 0; i < database->source->relation_count; i++) {
            const RelationState *relation = &database->relations[i];
            if (!is_shown[i] && extent_size(relation->full) > 0 &&
                (!largest || weigh(relation) > weigh(largest))) {
                largest = relation;
            }
        }
        if (largest) {
            is_shown[largest - database->relations] = true;
            diagnose(diagnostics, SEVERITY_NOTE, largest->declared->place,
                     "'%s' had %" PRIu64 " tuples, in %zu MB of its own", largest->declared->name,
                     extent_size(largest->full), extent_bytes(largest->full) >> 20);
        }
    }
    mem_free(is_shown);
}
