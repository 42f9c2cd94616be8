#include "plan/sharing.h"

typedef struct Census {
    Sharing *sharing;
    const Program *program;
    const Values *values;
    const Rule *rule;
    uint32_t stratum;
    Arena storage;
} Census;

uint32_t sharing_number(Sharing *sharing, const char *signature) {
    uint32_t number = interner_add_string(&sharing->signatures, signature);
    if (number == sharing->uses.count) {
        vec_push(&sharing->uses, (SubplanUses){0});
    }
    return number;
}

// The parts of a subplan that was seen before are not used again: the whole of it is.
static void count_subplans(Census *census, const JoinNode *node) {
    if (!node || !node->left) {
        return;
    }
    if (join_node_is_subplan(node)) {
        Subplan subplan = rewrite_extract(census->program, census->values, census->rule, NO_LITERAL,
                                          node, &census->storage);
        uint32_t number = sharing_number(census->sharing, subplan.signature);
        SubplanUses *uses = &census->sharing->uses.items[number];
        uses->last_stratum = census->stratum;
        if (uses->count++ > 0) {
            return;
        }
    }
    count_subplans(census, node->left);
    count_subplans(census, node->right);
}

void sharing_add_rule(Sharing *sharing, const Program *program, const Values *values,
                      const Rule *rule, bool keeps_order) {
    Census census = {
        sharing, program, values, rule, program->relations[rule->head.relation].stratum, {0}};
    count_subplans(&census,
                   join_tree_find(program, rule, census.stratum, keeps_order, &census.storage));
    arena_free(&census.storage);
}

void sharing_free(Sharing *sharing) {
    interner_free(&sharing->signatures);
    vec_free(&sharing->uses);
}
