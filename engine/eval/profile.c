#include "eval/profile.h"

#include <inttypes.h>

// A rule or a relation, and what it is ranked by.
typedef struct Ranked {
    uint64_t weight;
    uint32_t index;
} Ranked;

typedef VEC(Ranked) Ranking;

static int compare_ranked(const void *left, const void *right) {
    const Ranked *one = left;
    const Ranked *other = right;
    if (one->weight != other->weight) {
        return one->weight > other->weight ? -1 : 1;
    }
    return compare_u32(&one->index, &other->index);
}

static void write_rules(const Database *database, Text *out) {
    const Program *program = database->source;
    Ranking ranking = {0};
    uint64_t total = 0;
    for (uint32_t i = 0; i < program->rule_count; i++) {
        if (database->profiles[i].runs > 0) {
            vec_push(&ranking, (Ranked){database->profiles[i].nanoseconds, i});
            total += database->profiles[i].nanoseconds;
        }
    }
    vec_sort(&ranking, compare_ranked);
    text_format(out, "%9s %8s %12s  rule\n", "seconds", "rounds", "tuples");
    vec_each (ranked, &ranking) {
        const RuleProfile *profile = &database->profiles[ranked->index];
        text_format(out, "%9.3f %8" PRIu64 " %12" PRIu64 "  ", (double)profile->nanoseconds / 1e9,
                    profile->runs, profile->tuples);
        rule_write(program, &program->rules[ranked->index], database->values, out);
        text_add_char(out, '\n');
        if (profile->staged_runs + profile->reduced_runs + profile->replanned_runs > 0) {
            text_format(out,
                        "      %" PRIu64 " rounds in stages, %" PRIu64
                        " after semijoin reduction, %" PRIu64 " planned again midway\n",
                        profile->staged_runs, profile->reduced_runs, profile->replanned_runs);
        }
        // The route that took longest is shown for the rules that matter.
        if (profile->nanoseconds >= total / 20) {
            text_add(out, profile->is_closure ? "      by components, in topological order\n"
                                              : text_string(&profile->route));
        }
    }
    vec_free(&ranking);
}

static void write_relations(const Database *database, Text *out) {
    Ranking ranking = {0};
    for (uint32_t i = 0; i < database->program.relation_count; i++) {
        if (database->relations[i].is_needed) {
            vec_push(&ranking, (Ranked){database->relations[i].peak_bytes, i});
        }
    }
    vec_sort(&ranking, compare_ranked);
    text_format(out, "\n%9s %8s %12s  relation\n", "memory MB", "keys", "tuples");
    vec_each (ranked, &ranking) {
        const RelationState *relation = &database->relations[ranked->index];
        text_format(out, "%9.1f %8" PRIu32 " %12" PRIu64 "  %s\n", (double)ranked->weight / 1e6,
                    relation->final_keys, relation->final_size, relation->declared->name);
    }
    const SharedSets *shared = &database->store->shared;
    text_format(out, "%9.1f %8zu %12s  (sets that are stored once for all relations)\n",
                (double)shared->bytes / 1e6, (size_t)shared->count, "");
    vec_free(&ranking);
}

void profile_write(const Database *database, Text *out) {
    write_rules(database, out);
    write_relations(database, out);
}
