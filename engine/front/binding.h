// Which goal binds each variable. A set of variables is a map whose keys are their names.
#ifndef FLOWLOG_FRONT_BINDING_H
#define FLOWLOG_FRONT_BINDING_H

#include "front/syntax.h"

static inline bool has_variable(const Map *set, const Node *variable) {
    return map_find(set, name_key(variable->text)) != NULL;
}

// Adds the variables of the tree, but not those inside its aggregates.
void add_variables(Map *set, const Node *node);

// Moves the goals that can run to the front of a flat body, in an order in which they can, and adds
// what they bind. Returns their number.
uint32_t schedule_goals(const Node *body, Map *bound);

#endif
