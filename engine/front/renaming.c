#include "front/renaming.h"

bool renaming_has(const Renaming *renaming, const Node *variable) {
    return map_find(&renaming->numbers, name_key(variable->text)) != NULL;
}

void renaming_add(Renaming *renaming, const Node *variable, Node *replacement) {
    node_list_add(&renaming->translator->arena, &renaming->replacements, replacement);
    map_put(&renaming->numbers, name_key(variable->text), renaming->replacements.count);
}

Node *renaming_apply(Renaming *renaming, const Node *node) {
    Arena *arena = &renaming->translator->arena;
    if (node->kind == NODE_VARIABLE) {
        if (!renaming_has(renaming, node)) {
            renaming_add(renaming, node,
                         fresh_variable(renaming->translator, node->text, node->place));
        }
        uint64_t number = map_get(&renaming->numbers, name_key(node->text), 0);
        Node *replacement = node_copy(arena, renaming->replacements.items[number - 1]);
        replacement->place = node->place;
        return replacement;
    }
    Node *copy = node_shell(arena, node);
    vec_each (operand, &node->operands) {
        node_add(arena, copy, renaming_apply(renaming, *operand));
    }
    return copy;
}

void renaming_free(Renaming *renaming) {
    map_free(&renaming->numbers);
}

Node *fresh_variable(Translator *translator, const char *name, Place place) {
    Node *variable = node_new(&translator->arena, NODE_VARIABLE, place);
    variable->text = arena_string(&translator->arena, name ? name : "");
    return variable;
}
