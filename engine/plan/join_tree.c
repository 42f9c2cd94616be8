#include "plan/join_tree.h"

enum {
    // Up to this many parts, all plans are compared. That takes 3 to this power steps.
    MOST_PARTS_FOR_FULL_SEARCH = 9
};

// The atoms that are left to join, each with the semijoins that it has taken in.
typedef struct Planner {
    const Rule *rule;
    Arena *arena;
    const JoinNode *parts[MOST_BITS];
    uint32_t count;
} Planner;

// The best plan for a subset of the parts.
typedef struct Choice {
    Bits outputs;
    bool is_recursive;
    uint32_t left;
    uint32_t weight; // of its spanning tree
    uint32_t cost;
    uint32_t recursive_joins;
    uint32_t width; // summed over its joins
    uint32_t depth;
} Choice;

static uint32_t larger(uint32_t one, uint32_t other) {
    return one > other ? one : other;
}

bool join_tree_fits(const Rule *rule) {
    return rule->body.count <= MOST_BITS && rule->variable_count <= MOST_BITS;
}

Bits literal_variables(const Literal *literal) {
    Bits variables = 0;
    for (uint32_t i = 0; i < literal->argument_count; i++) {
        variables |=
            literal_variable(literal, i) == NO_VARIABLE ? 0 : bit(literal->arguments[i].value);
    }
    for (uint32_t i = 0; i < literal->input_count; i++) {
        variables |= bit(literal->inputs[i]);
    }
    return variables;
}

JoinNode join_node_of(const Rule *rule, Bits atoms) {
    JoinNode node = {.atoms = atoms, .literals = atoms};
    for (Bits rest = atoms; rest; rest &= rest - 1) {
        node.variables |= literal_variables(&rule->body.literals[bits_first(rest)]);
    }
    Bits needed = literal_variables(&rule->head);
    for (uint32_t i = 0; i < rule->body.count; i++) {
        const Literal *literal = &rule->body.literals[i];
        Bits variables = literal_variables(literal);
        // What an optional negation lets through today, a stored subplan would keep for good.
        bool filters = literal->kind == LITERAL_TEST ||
                       (literal->kind == LITERAL_NEGATION && !literal->is_optional);
        node.literals |= filters && variables && !(variables & ~node.variables) ? bit(i) : 0;
        needed |= node.literals & bit(i) ? 0 : variables;
    }
    node.outputs = node.variables & needed;
    node.cost = bits_count(node.variables);
    return node;
}

static const JoinNode *join(const Planner *planner, const JoinNode *left, const JoinNode *right) {
    JoinNode *node = arena_new(planner->arena, JoinNode);
    *node = join_node_of(planner->rule, left->atoms | right->atoms);
    bool swaps = !(left->outputs & ~right->outputs) && left->outputs != right->outputs;
    node->left = swaps ? right : left;
    node->right = swaps ? left : right;
    node->variables = left->outputs | right->outputs;
    node->cost = larger(bits_count(node->variables), larger(left->cost, right->cost));
    node->is_semijoin = node->variables == node->left->outputs;
    node->is_recursive = left->is_recursive || right->is_recursive;
    return node;
}

static void join_parts(Planner *planner, uint32_t kept, uint32_t taken) {
    planner->parts[kept] = join(planner, planner->parts[kept], planner->parts[taken]);
    planner->count--;
    for (uint32_t i = taken; i < planner->count; i++) {
        planner->parts[i] = planner->parts[i + 1];
    }
}

// A part whose variables another has too only filters that one, and is pushed down to it. Parts
// that change during the recursion stay apart from those that do not, where they can.
static bool push_down_semijoin(Planner *planner) {
    for (int is_picky = 1; is_picky >= 0; is_picky--) {
        for (uint32_t i = 0; i < planner->count; i++) {
            for (uint32_t host = 0; host < planner->count; host++) {
                const JoinNode *part = planner->parts[i];
                if (host != i && !(part->outputs & ~planner->parts[host]->outputs) &&
                    (!is_picky || part->is_recursive == planner->parts[host]->is_recursive)) {
                    join_parts(planner, host, i);
                    return true;
                }
            }
        }
    }
    return false;
}

// The heaviest edge between two sets of atoms.
static uint32_t edge_weight(const Rule *rule, Bits some, Bits others) {
    uint32_t weight = 0;
    for (; some; some &= some - 1) {
        Bits variables = literal_variables(&rule->body.literals[bits_first(some)]);
        for (Bits rest = others; rest; rest &= rest - 1) {
            Bits shared = variables & literal_variables(&rule->body.literals[bits_first(rest)]);
            weight = larger(weight, bits_count(shared));
        }
    }
    return weight;
}

// A part's heaviest edge is in a maximum spanning tree. Of those edges, contracts the cheapest.
static void join_greedily(Planner *planner) {
    uint64_t best = UINT64_MAX;
    uint32_t pair[2] = {0, 1};
    for (uint32_t i = 0; i < planner->count; i++) {
        const JoinNode *part = planner->parts[i];
        uint32_t weights[MOST_BITS];
        uint32_t heaviest = 0;
        for (uint32_t j = 0; j < planner->count; j++) {
            const JoinNode *other = planner->parts[j];
            bool touches = j != i && (part->outputs & other->outputs);
            weights[j] = touches ? edge_weight(planner->rule, part->atoms, other->atoms) : 0;
            heaviest = larger(heaviest, weights[j]);
        }
        for (uint32_t j = 0; j < planner->count; j++) {
            const JoinNode *other = planner->parts[j];
            uint64_t rank = (uint64_t)(heaviest == 0) << 48 |
                            (uint64_t)bits_count(part->outputs | other->outputs) << 32 |
                            bits_count(part->atoms | other->atoms);
            if (j != i && weights[j] == heaviest && rank < best) {
                best = rank;
                pair[0] = i;
                pair[1] = j;
            }
        }
    }
    join_parts(planner, pair[0], pair[1]);
}

static bool is_better(const Choice *one, const Choice *other) {
    const uint32_t ranks[][2] = {{other->weight, one->weight},
                                 {one->cost, other->cost},
                                 {one->recursive_joins, other->recursive_joins},
                                 {one->width, other->width},
                                 {one->depth, other->depth}};
    for (size_t i = 0; i < COUNT_OF(ranks); i++) {
        if (ranks[i][0] != ranks[i][1]) {
            return ranks[i][0] < ranks[i][1];
        }
    }
    return false;
}

// `reach` has the heaviest edge from each part to each subset. Costs up to `free_cost` are equal.
static void choose_split(const Planner *planner, Choice *choices, const uint8_t *reach,
                         uint32_t subset, uint32_t free_cost) {
    Choice *best = &choices[subset];
    best->left = 0;
    for (uint32_t side = (subset - 1) & subset; side > (subset ^ side);
         side = (side - 1) & subset) {
        const Choice *right = &choices[side];
        const Choice *left = &choices[subset ^ side];
        uint32_t weight = 0;
        for (uint32_t rest = side; rest; rest &= rest - 1) {
            weight = larger(
                weight, reach[(subset ^ side) * planner->count + (uint32_t)__builtin_ctz(rest)]);
        }
        uint32_t width = bits_count(left->outputs | right->outputs);
        Choice choice = *best;
        choice.left = subset ^ side;
        choice.weight = left->weight + right->weight + weight;
        choice.cost = larger(larger(width, free_cost), larger(left->cost, right->cost));
        choice.recursive_joins =
            left->recursive_joins + right->recursive_joins + best->is_recursive;
        choice.width = left->width + right->width + width + (weight ? 0 : MOST_BITS);
        choice.depth = 1 + larger(left->depth, right->depth);
        if (best->left == 0 || is_better(&choice, best)) {
            *best = choice;
        }
    }
}

static const JoinNode *build_choice(const Planner *planner, const Choice *choices,
                                    uint32_t subset) {
    uint32_t left = choices[subset].left;
    return left ? join(planner, build_choice(planner, choices, left),
                       build_choice(planner, choices, subset ^ left))
                : planner->parts[__builtin_ctz(subset)];
}

// The first pass finds the least cost, and the second the best plan among those that have it.
static const JoinNode *search_all_plans(const Planner *planner) {
    uint32_t count = planner->count;
    uint32_t all = (1U << count) - 1;
    Choice *choices = mem_zalloc(all + 1, sizeof *choices);
    uint8_t *reach = mem_zalloc(all + 1, count);
    for (uint32_t subset = 1; subset <= all; subset++) {
        uint32_t lowest = subset & -subset;
        Bits atoms = 0;
        for (uint32_t i = 0; i < count; i++) {
            atoms |= subset >> i & 1 ? planner->parts[i]->atoms : 0;
            choices[subset].is_recursive |= subset >> i & 1 && planner->parts[i]->is_recursive;
        }
        for (uint32_t i = 0; i < count; i++) {
            reach[subset * count + i] =
                (uint8_t)(subset == lowest
                              ? edge_weight(planner->rule, atoms, planner->parts[i]->atoms)
                              : larger(reach[lowest * count + i],
                                       reach[(subset ^ lowest) * count + i]));
        }
        choices[subset].outputs = join_node_of(planner->rule, atoms).outputs;
        choices[subset].cost = subset == lowest ? planner->parts[__builtin_ctz(subset)]->cost : 0;
    }
    for (uint32_t pass = 0, free_cost = 0; pass < 2; pass++, free_cost = choices[all].cost) {
        for (uint32_t subset = 1; subset <= all; subset++) {
            choose_split(planner, choices, reach, subset, free_cost);
        }
    }
    const JoinNode *root = build_choice(planner, choices, all);
    mem_free(choices);
    mem_free(reach);
    return root;
}

const JoinNode *join_tree_find(const Program *program, const Rule *rule, uint32_t stratum,
                               bool keeps_order, Arena *arena) {
    Planner planner = {.rule = rule, .arena = arena};
    for (uint32_t i = 0; join_tree_fits(rule) && i < rule->body.count; i++) {
        const Literal *literal = &rule->body.literals[i];
        if (literal->kind == LITERAL_ATOM) {
            JoinNode *leaf = arena_new(arena, JoinNode);
            *leaf = join_node_of(rule, bit(i));
            leaf->is_recursive = program->relations[literal->relation].stratum == stratum;
            planner.parts[planner.count++] = leaf;
        }
    }
    while (planner.count > 1) {
        if (keeps_order) {
            join_parts(&planner, 0, 1);
        } else if (push_down_semijoin(&planner)) {
            continue;
        } else if (planner.count <= MOST_PARTS_FOR_FULL_SEARCH) {
            return search_all_plans(&planner);
        } else {
            join_greedily(&planner);
        }
    }
    return planner.parts[0];
}

// Removes ears: atoms whose shared variables are all in one other atom.
bool join_graph_is_cyclic(const Rule *rule) {
    Bits atoms[MOST_BITS];
    uint32_t count = 0;
    for (uint32_t i = 0; i < rule->body.count; i++) {
        if (rule->body.literals[i].kind == LITERAL_ATOM) {
            atoms[count++] = literal_variables(&rule->body.literals[i]);
        }
    }
    for (uint32_t ear = 0; ear < count;) {
        Bits shared = 0;
        bool is_ear = false;
        for (uint32_t i = 0; i < count; i++) {
            shared |= i == ear ? 0 : atoms[i] & atoms[ear];
        }
        for (uint32_t i = 0; i < count; i++) {
            is_ear |= i != ear && !(shared & ~atoms[i]);
        }
        if (is_ear) {
            atoms[ear] = atoms[--count];
        }
        ear = is_ear ? 0 : ear + 1;
    }
    return count > 1;
}
