#include "eval/variant.h"

#include "eval/gate.h"
#include "eval/intermediates.h"
#include "eval/staging.h"

#include <math.h>
#include <time.h>

enum {
    // With planning off, indexes are built as if they cost nothing.
    UNLIMITED_RUNS = 1 << 20,
    // How many more runs a recursive rule is first expected to have.
    EXPECTED_RUNS = 3,
    STAKE_FOR_RETRY = 3,
ESTIMATE_DISTRUST = 32
};

uint64_t clock_nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}

// 0 below 32, and one more for each factor of four.
static uint32_t magnitude(uint64_t size) {
    return (uint32_t)(63 - __builtin_clzll(size / 8 | 1)) / 2;
}

// Returns false if some atom's relation is empty.
static bool digest_sizes(const Database *database, const Rule *rule, uint64_t *digest) {
    *digest = 0;
    for (uint32_t i = 0; i < rule->body.count; i++) {
        const Literal *literal = &rule->body.literals[i];
        if (literal->kind == LITERAL_ATOM) {
            const Extent *extent = database->extents.items[literal->relation];
            uint64_t size = extent_size(extent);
            if (size == 0) {
                return false;
            }
            *digest += magnitude(size) + extent->generation;
        }
    }
    return true;
}

// The profile shows the route that took the most time.
static void retire(Database *database, const Variant *variant, CachedPipeline *cached) {
    const Pipeline *pipeline = cached->pipeline;
    if (!pipeline) {
        return;
    }
    RuleProfile *profile = database_profile(database, variant->rule);
    if (cached->nanoseconds >= profile->slowest_route) {
        profile->slowest_route = cached->nanoseconds;
        text_truncate(&profile->route, 0);
        route_write(pipeline->route, &database->program, &pipeline->query, database->values, 6,
                    &profile->route);
    }
    pipeline_destroy(cached->pipeline);
    cached->pipeline = NULL;
    cached->nanoseconds = 0;
}

static void plan(Database *database, const Variant *variant, Extent *delta,
                 CachedPipeline *cached) {
    retire(database, variant, cached);
    unsigned disabled = database->options.disabled;
    Query query = {.rule = variant->rule,
                   .extents = database->extents.items,
                   .delta_literal = variant->delta_literal,
                   .delta = delta,
                   .head_layout = database->relations[variant->rule->head.relation].layout,
                   .runs = disabled & FLOWLOG_OPTIMIZE_PLAN ? UNLIMITED_RUNS
                           : delta                          ? EXPECTED_RUNS + (double)cached->runs
                                                            : 1,
                   .disabled = disabled};
    cached->pipeline = pipeline_create(&query);
    cached->next_review = 4 * cached->runs + EXPECTED_RUNS;
    cached->stake_at_review = database_profile(database, variant->rule)->nanoseconds;
    double stake =
        (double)cached->stake_at_review + cached->pipeline->route->cost + database->added_stake;
    if (stake >= STAGING_THRESHOLD && !(disabled & FLOWLOG_OPTIMIZE_PLAN)) {
        cached->pipeline = staging_prejoin(database, cached->pipeline, stake);
    }
}

// An estimate alone is believed only in part, since it cannot see what memos will save.
static double stake_of_run(const Database *database, const Variant *variant, const Pipeline *fused) {
    double estimate = fused->route->cost;
    if (variant->delta_literal == NO_LITERAL) {
        return estimate + database->added_stake;
    }
    return fmin(estimate, 2 * variant->last_fused_time + estimate / ESTIMATE_DISTRUST) +
           database->added_stake;
}

// A pipeline over stages that are made for this run, or NULL. Sets `verdict` to the least stake of
// the kind of staging that it is.
static Pipeline *stage(Database *database, Variant *variant, const Pipeline *fused, double stake,
                       double **verdict) {
    unsigned disabled = database->options.disabled;
    RuleProfile *profile = database_profile(database, variant->rule);
    Pipeline *staged = NULL;
    if (disabled & FLOWLOG_OPTIMIZE_FUSION) {
        staged = staging_unfuse(database, fused);
        profile->staged_runs += staged != NULL;
        return staged;
    }
    if (stake < STAGING_THRESHOLD) {
        return NULL;
    }
    if (!(disabled & FLOWLOG_OPTIMIZE_PLAN) && stake > variant->least_stake_to_split) {
        *verdict = &variant->least_stake_to_split;
        **verdict = STAKE_FOR_RETRY * stake;
        staged = staging_split(database, fused, stake);
        profile->staged_runs += staged != NULL;
    }
    if (!staged && !(disabled & FLOWLOG_OPTIMIZE_SIP) && stake > variant->least_stake_to_reduce) {
        *verdict = &variant->least_stake_to_reduce;
        **verdict = STAKE_FOR_RETRY * stake;
        staged = staging_reduce(database, fused, stake);
        profile->reduced_runs += staged != NULL;
    }
    return staged;
}

static CachedPipeline *find_pipeline(Database *database, Variant *variant, uint64_t assumptions) {
    const Rule *rule = variant->rule;
    CachedPipeline *cached = variant->cache;
    Extent *delta = NULL;
    if (variant->delta_literal != NO_LITERAL) {
        delta = &database->relations[rule->body.literals[variant->delta_literal].relation].delta;
        uint32_t size = magnitude(extent_size(delta));
        cached += size < DELTA_MAGNITUDES ? size : DELTA_MAGNITUDES - 1;
    }
    if (!cached->pipeline || cached->assumptions != assumptions ||
        cached->runs >= cached->next_review ||
        cached->nanoseconds > cached->stake_at_review + (uint64_t)STAGING_THRESHOLD) {
        cached->assumptions = assumptions;
        plan(database, variant, delta, cached);
    }
    return cached;
}

void variant_run(Database *database, Variant *variant) {
    const Rule *rule = variant->rule;
    uint64_t assumptions;
    if (!digest_sizes(database, rule, &assumptions)) {
        return;
    }
    uint64_t start = clock_nanoseconds();
    CachedPipeline *cached = find_pipeline(database, variant, assumptions);
    double stake = stake_of_run(database, variant, cached->pipeline);
double *verdict = NULL;
Pipeline *staged = stage(database, variant, cached->pipeline, stake, &verdict);
    const RelationState *head = &database->relations[rule->head.relation];
    const Gate *gate = head->gate;
    Table *target = !gate ? relation_table(head) : rule->removes ? gate->doomed : gate->offered;
    Table *fresh = !gate ? head->fresh : rule->removes ? NULL : gate->candidates;
    uint64_t before = target->tuples;
    executor_run(database->executor, staged ? staged : cached->pipeline, target, fresh, 0);
    intermediates_expire(database, LIFETIME_RUN);
uint64_t elapsed = clock_nanoseconds() - start;
if (!staged) {
variant->last_fused_time = (double)elapsed;
} else if (verdict && STAKE_FOR_RETRY * (double)elapsed < stake) {
*verdict = 0;
}
pipeline_destroy(staged);
    database_account(database, rule, elapsed, target->tuples - before);
    cached->nanoseconds += elapsed;
    cached->runs++;
}

void variant_finish(Database *database, Variant *variant) {
    for (size_t i = 0; i < DELTA_MAGNITUDES; i++) {
        retire(database, variant, &variant->cache[i]);
    }
}
