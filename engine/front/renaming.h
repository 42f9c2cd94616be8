// Replaces the variables of a tree. Set `translator` in a zeroed Renaming.
#ifndef FLOWLOG_FRONT_RENAMING_H
#define FLOWLOG_FRONT_RENAMING_H

#include "front/clause.h"

typedef struct Renaming {
    Translator *translator;
    NodeList replacements;
    Map numbers; // for a variable's name, the index of its replacement plus one
} Renaming;

bool renaming_has(const Renaming *renaming, const Node *variable);
void renaming_add(Renaming *renaming, const Node *variable, Node *replacement);

// Returns a copy in which each variable without a replacement has been given a fresh one.
Node *renaming_apply(Renaming *renaming, const Node *node);

void renaming_free(Renaming *renaming);

// A variable that is the same as no other. `name` is NULL for one that the user did not write.
Node *fresh_variable(Translator *translator, const char *name, Place place);

static inline bool is_written_variable(const Node *node) {
    return node->kind == NODE_VARIABLE && *node->text;
}

#endif
