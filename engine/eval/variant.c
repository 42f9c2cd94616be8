#include "eval/variant.h"

#include "eval/clock.h"
#include "eval/gate.h"
#include "eval/intermediates.h"
#include "eval/staging.h"

#include <math.h>

enum {
    // With planning off, indexes are built as if they cost nothing.
    UNLIMITED_RUNS = 1 << 20,
    // How many more runs a recursive rule is first expected to have.
    EXPECTED_RUNS = 3,
    STAKE_FOR_RETRY = 3,
    // A plan is doubted when it has taken this many times its estimate, and some more, for less
    // than a quarter of its work.
    ESTIMATES_OF_PATIENCE = 8,
    MOST_TRUSTED_ESTIMATE = 100000000,
    LEAST_PATIENCE = 4000000
};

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
    double runs = delta ? EXPECTED_RUNS + (double)cached->runs + sqrt((double)variant->runs) : 1;
    Query query = {.rule = variant->rule,
                   .extents = database->extents.items,
                   .delta_literal = variant->delta_literal,
                   .delta = delta,
                   .head_layout = database->relations[variant->rule->head.relation].layout,
                   .runs = disabled & FLOWLOG_OPTIMIZE_PLAN ? UNLIMITED_RUNS : runs,
                   .is_pessimistic = variant->is_pessimistic,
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

// An estimate cannot see what memos will save, so in a recursion the last run has to bear it out.
static double stake_of_run(const Database *database, const Variant *variant,
                           const Pipeline *fused) {
    double estimate = fused->route->cost;
    if (variant->delta_literal == NO_LITERAL) {
        return estimate + database->added_stake;
    }
    return fmin(estimate, 2 * variant->last_fused_time) + database->added_stake;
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
        const Table *table = extent_primary(delta)->table;
        uint32_t size = magnitude(table->count);
        uint32_t density = magnitude(table->tuples / (table->count + 1) * 2) / 2;
        cached += (size < DELTA_MAGNITUDES ? size : DELTA_MAGNITUDES - 1) * DELTA_DENSITIES +
                  (density < DELTA_DENSITIES ? density : DELTA_DENSITIES - 1);
    }
    if (!cached->pipeline || cached->assumptions != assumptions ||
        !layouts_equal(cached->pipeline->query.head_layout,
                       database->relations[rule->head.relation].layout) ||
        cached->runs >= cached->next_review ||
        cached->nanoseconds > cached->stake_at_review + (uint64_t)STAGING_THRESHOLD) {
        cached->assumptions = assumptions;
        plan(database, variant, delta, cached);
    }
    return cached;
}

// Runs the rule in stages if that promises to be faster, and returns whether it did.
static bool run_staged(Database *database, Variant *variant, const Pipeline *fused, double stake,
                       Errand errand) {
    uint64_t start = stake < STAGING_THRESHOLD ? 0 : clock_nanoseconds();
    double *verdict = NULL;
    Pipeline *staged = stage(database, variant, fused, stake, &verdict);
    bool is_complete = staged && executor_run(database->executor, staged, &errand);
    if (is_complete && verdict && STAKE_FOR_RETRY * (double)(clock_nanoseconds() - start) < stake) {
        *verdict = 0;
    }
    pipeline_destroy(staged);
    intermediates_expire(database, LIFETIME_RUN);
    return is_complete;
}

// The estimates were far off. A plan under the opposite outlook, in stages or not, gets a part of
// the time that the first would take. Returns whether it finished in that.
static bool run_rival(Database *database, Variant *variant, CachedPipeline *cached, Errand errand) {
    double stake = errand.projected + database->added_stake;
    Query query = cached->pipeline->query;
    query.extents = database->extents.items;
    query.is_pessimistic = !query.is_pessimistic;
    Pipeline *rival = staging_prejoin(database, pipeline_create(&query), stake);
    errand.patience = (uint64_t)(errand.projected / ESTIMATES_OF_PATIENCE) + 1;
    bool is_complete = run_staged(database, variant, rival, stake, errand) ||
                       (!routes_equal(rival->route, cached->pipeline->route) &&
                        executor_run(database->executor, rival, &errand));
    if (is_complete) {
        retire(database, variant, cached);
        cached->pipeline = rival;
        variant->is_pessimistic = query.is_pessimistic;
    } else {
        pipeline_destroy(rival);
    }
    variant->least_patience = errand.projected / ESTIMATES_OF_PATIENCE;
    database_profile(database, variant->rule)->replanned_runs++;
    return is_complete;
}

static void run_fused(Database *database, Variant *variant, CachedPipeline *cached, Errand errand) {
    if (!(database->options.disabled & FLOWLOG_OPTIMIZE_PLAN) && variant->rule->body.count > 2) {
        double expected = fmin(cached->pipeline->route->cost, MOST_TRUSTED_ESTIMATE);
        double patience = ESTIMATES_OF_PATIENCE * fmax(expected, variant->last_fused_time);
        patience = fmax(patience, variant->least_patience) + LEAST_PATIENCE;
        errand.patience = database->added_stake > 0 ? 1 : (uint64_t)fmin(patience, 1e15);
    }
    if (!executor_run(database->executor, cached->pipeline, &errand) &&
        !run_rival(database, variant, cached, errand)) {
        errand.patience = 0;
        executor_run(database->executor, cached->pipeline, &errand);
    }
}

static Errand errand_of(const RelationState *head, const Rule *rule) {
    Errand errand = {.target = relation_table(head), .fresh = head->fresh, .expected = 0.25};
    if (head->gate) {
        errand.target = rule->removes ? head->gate->doomed : head->gate->offered;
        errand.fresh = rule->removes ? NULL : head->gate->candidates;
    }
    return errand;
}

void variant_run(Database *database, Variant *variant) {
    const Rule *rule = variant->rule;
    uint64_t assumptions;
    if (!digest_sizes(database, rule, &assumptions)) {
        return;
    }
    database->running = rule;
    uint64_t start = clock_nanoseconds();
    CachedPipeline *cached = find_pipeline(database, variant, assumptions);
    Errand errand = errand_of(&database->relations[rule->head.relation], rule);
    uint64_t before = errand.target->tuples;
    double stake = stake_of_run(database, variant, cached->pipeline);
    bool is_staged = run_staged(database, variant, cached->pipeline, stake, errand);
    if (!is_staged) {
        run_fused(database, variant, cached, errand);
    }
    uint64_t elapsed = clock_nanoseconds() - start;
    variant->last_fused_time = is_staged ? variant->last_fused_time : (double)elapsed;
    database_account(database, rule, elapsed, errand.target->tuples - before);
    cached->nanoseconds += elapsed;
    cached->runs++;
    variant->runs++;
}

void variant_finish(Database *database, Variant *variant) {
    for (size_t i = 0; i < COUNT_OF(variant->cache); i++) {
        retire(database, variant, &variant->cache[i]);
    }
}
