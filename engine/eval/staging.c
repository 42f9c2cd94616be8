#include "eval/staging.h"

#include "eval/intermediates.h"

#include <math.h>

enum {
    // The rule must cost this many times what a stage does.
    STAKE_PER_STAGE = 3,
    // Two passes, and new indexes, take about this long for each row of the atoms.
    REDUCTION_NANOSECONDS_PER_ROW = 150,
    VALUES_PER_ROW = 8,
    // A wider result makes the joins after it costlier by about this factor for each column.
    COST_PER_OUTPUT = 4,
    LEAST_STAGE_BYTES = 4 << 20
};

typedef struct Staging {
    Database *database;
    Query query;
    double stake;
    bool is_lasting; // only subplans of earlier strata qualify
    bool has_changed;
} Staging;

static Arena *storage(const Staging *staging) {
    return staging->is_lasting ? &staging->database->stratum_rules : &staging->database->run_rules;
}

static Extent *extent_of(const Database *database, const Query *query, uint32_t literal) {
    return literal == query->delta_literal
               ? query->delta
               : database->extents.items[query->rule->body.literals[literal].relation];
}

static uint32_t count_atoms(const Rule *rule) {
    uint32_t count = 0;
    while (count < rule->body.count && rule->body.literals[count].kind == LITERAL_ATOM) {
        count++;
    }
    return count;
}

static Pipeline *plan(const Database *database, Query query) {
    query.extents = database->extents.items;
    return pipeline_create(&query);
}

// The output that the rule's head or else one of its atoms holds in sets.
static Layout choose_layout(const Database *database, const Query *query, const Literal *head) {
    const Rule *rule = query->rule;
    uint32_t value = head->argument_count ? head->argument_count - 1 : NO_COLUMN;
    for (uint32_t i = 0, atoms = count_atoms(rule); i <= atoms; i++) {
        const Literal *literal = i < atoms ? &rule->body.literals[i] : &rule->head;
        const Index *primary = i < atoms ? extent_primary(extent_of(database, query, i)) : NULL;
        uint32_t column = i == atoms ? query->head_layout.value
                          : primary  ? primary->layout.value
                                     : NO_COLUMN;
        for (uint32_t j = 0; column != NO_COLUMN && j < head->argument_count; j++) {
            value = literal_variable(literal, column) == head->arguments[j].value ? j : value;
        }
    }
    return layout_over(columns_below(head->argument_count), value);
}

static Pipeline *plan_subplan(const Staging *staging, Subplan *subplan) {
    Query query = staging->query;
    subplan->rule.head.relation = NO_RELATION;
    query.rule = &subplan->rule;
    query.delta_literal = subplan->delta_literal;
    query.head_layout = choose_layout(staging->database, &staging->query, &subplan->rule.head);
    query.runs = 1;
    return plan(staging->database, query);
}

// Computes the subplan into its head's relation, and destroys the pipeline.
static void fill(Database *database, Pipeline *pipeline, Errand limits) {
    uint32_t relation = pipeline->query.rule->head.relation;
    const Index *primary =
        extent_settle(database->extents.items[relation], pipeline->query.head_layout.value);
    limits.target = primary->table;
    if (!executor_run(database->executor, pipeline, &limits)) {
        intermediate_abandon(database, relation);
    }
    pipeline_destroy(pipeline);
}

static void replace(Staging *staging, Bits literals, const Literal *atom) {
    Query *query = &staging->query;
    query->rule =
        rewrite_replace(query->rule, literals, atom, &query->delta_literal, storage(staging));
    staging->has_changed = true;
}

static size_t stage_byte_limit(const Staging *staging) {
    size_t bytes = LEAST_STAGE_BYTES;
    for (uint32_t i = 0; i < count_atoms(staging->query.rule); i++) {
        bytes += extent_bytes(extent_of(staging->database, &staging->query, i));
    }
    return bytes;
}

static Subplan *extract(const Staging *staging, const JoinNode *node, uint32_t delta_literal) {
    Database *database = staging->database;
    Subplan subplan = rewrite_extract(&database->program, database->values, staging->query.rule,
                                      delta_literal, node, storage(staging));
    return arena_copy(storage(staging), &subplan, 1, sizeof subplan);
}

static SubplanUses find_uses(const Staging *staging, const JoinNode *node) {
    Database *database = staging->database;
    SubplanUses uses = {1, database->stratum};
    if (!(staging->query.disabled & FLOWLOG_OPTIMIZE_SHARING) &&
        (database->knows_sharing || !database->forgoes_sharing)) {
        Sharing *sharing = database_sharing(database);
        uint32_t number = sharing_number(sharing, extract(staging, node, NO_LITERAL)->signature);
        uses = sharing->uses.items[number].count > 1 ? sharing->uses.items[number] : uses;
    }
    return uses;
}

// Replaces the node by a stage, if that exists or is worth making.
static bool try_stage(Staging *staging, const JoinNode *node, bool is_root) {
    Database *database = staging->database;
    SubplanUses uses = find_uses(staging, node);
    bool narrows = node->is_semijoin || node->outputs != node->variables;
    if (uses.count < 2 && (is_root || !narrows)) {
        return false;
    }
    Subplan *subplan = extract(staging, node, staging->query.delta_literal);
    if (staging->query.disabled & FLOWLOG_OPTIMIZE_SHARING) {
        subplan->signature = arena_format(storage(staging), "%s@%u", subplan->signature,
                                          staging->query.rule->place.line);
    }
    uint32_t relation = intermediate_find(database, subplan->signature);
    if (relation == NO_RELATION) {
        Pipeline *pipeline = plan_subplan(staging, subplan);
        if (STAKE_PER_STAGE * pipeline->route->cost > staging->stake * uses.count * uses.count) {
            pipeline_destroy(pipeline);
            return false;
        }
        Lifetime lifetime = staging->is_lasting ? LIFETIME_STRATA
                            : uses.count > 1    ? LIFETIME_ROUND
                                                : LIFETIME_RUN;
        relation = intermediate_add(database, subplan, lifetime, uses.last_stratum);
        uint64_t patience = (uint64_t)fmin(staging->stake * uses.count, 1e15);
        fill(database, pipeline,
             (Errand){
                 .byte_limit = stage_byte_limit(staging), .patience = patience, .expected = 0.5});
    }
    if (intermediate_is_abandoned(database, relation)) {
        return false;
    }
    subplan->rule.head.relation = relation;
    replace(staging, node->literals, &subplan->rule.head);
    return true;
}

// Stages one subplan, the larger the better.
static bool stage_below(Staging *staging, const JoinNode *node, bool is_root) {
    if (!node || !node->left) {
        return false;
    }
    return (join_node_is_subplan(node) && node->is_recursive != staging->is_lasting &&
            try_stage(staging, node, is_root)) ||
           stage_below(staging, node->left, false) || stage_below(staging, node->right, false);
}

// Returns the pipeline over the stages if it is the better one.
static Pipeline *conclude(const Staging *staging, double rival_cost) {
    Pipeline *staged = staging->has_changed ? plan(staging->database, staging->query) : NULL;
    if (staged && staged->route->cost >= rival_cost) {
        pipeline_destroy(staged);
        return NULL;
    }
    return staged;
}

static Pipeline *stage_subplans(Database *database, const Pipeline *fused, double stake,
                                bool is_lasting) {
    Staging staging = {database, fused->query, stake, is_lasting, false};
    while (stage_below(&staging,
                       join_tree_find(&database->program, staging.query.rule, database->stratum,
                                      staging.query.disabled & FLOWLOG_OPTIMIZE_PLAN,
                                      storage(&staging)),
                       true)) {
    }
    return conclude(&staging, fused->route->cost);
}

Pipeline *staging_prejoin(Database *database, Pipeline *fused, double stake) {
    Pipeline *staged = stage_subplans(database, fused, stake, true);
    pipeline_destroy(staged ? fused : NULL);
    return staged ? staged : fused;
}

Pipeline *staging_split(Database *database, const Pipeline *fused, double stake) {
    return stage_subplans(database, fused, stake, false);
}

// Filters one atom by the others. The new atom takes the old one's place in the body.
static void reduce_atom(Staging *staging, uint32_t atom, Bits others) {
    Database *database = staging->database;
    Query *query = &staging->query;
    Subplan subplan =
        rewrite_semijoin(query->rule, query->delta_literal, atom, others, storage(staging));
    if (subplan.rule.body.count < 2) {
        return;
    }
    Pipeline *pipeline = plan_subplan(staging, &subplan);
    intermediate_add(database, &subplan, LIFETIME_RUN, 0);
    fill(database, pipeline, (Errand){0});
    Rule *rule = arena_copy(storage(staging), query->rule, 1, sizeof *rule);
    Literal *literals =
        arena_copy(storage(staging), rule->body.literals, rule->body.count, sizeof *literals);
    literals[atom] = subplan.rule.head;
    rule->body.literals = literals;
    query->rule = rule;
    query->delta_literal = atom == query->delta_literal ? NO_LITERAL : query->delta_literal;
    staging->has_changed = true;
}

Pipeline *staging_reduce(Database *database, const Pipeline *fused, double stake) {
    Staging staging = {.database = database, .query = fused->query};
    uint32_t atoms = count_atoms(fused->query.rule);
    uint32_t smallest = 0;
    double rows = 0;
    for (uint32_t i = 0; i < atoms; i++) {
        const Extent *extent = extent_of(database, &fused->query, i);
        const Index *primary = extent_primary(extent);
        rows += primary ? primary->table->count + (double)primary->table->tuples / VALUES_PER_ROW
                        : (double)extent_size(extent);
        if (extent_size(extent) < extent_size(extent_of(database, &fused->query, smallest))) {
            smallest = i;
        }
    }
    if (atoms < 3 || !join_tree_fits(fused->query.rule) ||
        STAKE_PER_STAGE * REDUCTION_NANOSECONDS_PER_ROW * rows > stake) {
        return NULL;
    }
    uint32_t order[MOST_BITS];
    uint32_t count = rewrite_breadth_first(fused->query.rule, smallest, order);
    Bits visited = 0;
    for (uint32_t i = 0; i < count; visited |= bit(order[i++])) {
        reduce_atom(&staging, order[i], visited);
    }
    visited = 0;
    for (uint32_t i = count; i-- > 0; visited |= bit(order[i])) {
        reduce_atom(&staging, order[i], visited);
    }
    staging.query.runs = 1;
    return conclude(&staging, fused->route->cost);
}

// Stores the cheapest join of the atom `start` with another, if possible one that it shares a
// variable with. The result becomes the first atom.
static bool store_next_join(Staging *staging, uint32_t start) {
    const Rule *rule = staging->query.rule;
    Pipeline *best = NULL;
    Subplan *best_subplan = NULL;
    Bits best_literals = 0;
    double least_cost = 0;
    for (uint32_t i = 0; i < count_atoms(rule); i++) {
        JoinNode node = join_node_of(rule, bit(start) | bit(i));
        if (i == start || bits_count(node.outputs) > MAX_ARITY) {
            continue;
        }
        Subplan *subplan = extract(staging, &node, staging->query.delta_literal);
        Pipeline *pipeline = plan_subplan(staging, subplan);
        bool is_joined = literal_variables(&rule->body.literals[start]) &
                         literal_variables(&rule->body.literals[i]);
        double cost = pipeline->route->cost *
                      pow(COST_PER_OUTPUT, bits_count(node.outputs) + (is_joined ? 0 : MAX_ARITY));
        bool is_best =
            !best || (cost < least_cost && !(staging->query.disabled & FLOWLOG_OPTIMIZE_PLAN));
        pipeline_destroy(is_best ? best : pipeline);
        if (is_best) {
            best = pipeline;
            best_subplan = subplan;
            best_literals = node.literals;
            least_cost = cost;
        }
    }
    if (best) {
        intermediate_add(staging->database, best_subplan, LIFETIME_RUN, 0);
        fill(staging->database, best, (Errand){0});
        replace(staging, best_literals, &best_subplan->rule.head);
    }
    return best;
}

// Starting from the delta keeps every stage in proportion to it.
Pipeline *staging_unfuse(Database *database, const Pipeline *fused) {
    Staging staging = {.database = database, .query = fused->query};
    uint32_t start = fused->query.delta_literal;
    if (start == NO_LITERAL) {
        start = fused->source ? fused->source->step->literal : 0;
    }
    while (join_tree_fits(staging.query.rule) && count_atoms(staging.query.rule) > 2 &&
           store_next_join(&staging, start)) {
        start = 0;
    }
    return staging.has_changed ? plan(database, staging.query) : NULL;
}
