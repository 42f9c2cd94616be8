#include "front/syntax.h"

#include <string.h>

Node *node_new(Arena *arena, NodeKind kind, Place place) {
    Node *node = arena_new(arena, Node);
    node->kind = kind;
    node->place = place;
    return node;
}

Node *node_with(Arena *arena, NodeKind kind, Place place, Node *first, Node *second) {
    Node *node = node_new(arena, kind, place);
    if (first) {
        node_add(arena, node, first);
    }
    if (second) {
        node_add(arena, node, second);
    }
    return node;
}

Node *node_functor(Arena *arena, Operator op, Place place, Node *first, Node *second) {
    Node *node = node_with(arena, NODE_FUNCTOR, place, first, second);
    node->op = op;
    return node;
}

Node *node_number(Arena *arena, const char *text, Place place) {
    Node *node = node_new(arena, NODE_NUMBER, place);
    node->text = text;
    node->kinds = KIND_NUMBER;
    return node;
}

void node_list_add(Arena *arena, NodeList *list, Node *node) {
    if (list->count == list->capacity) {
        list->capacity = list->capacity ? list->capacity * 2 : 2;
        Node **items = arena_array(arena, Node *, list->capacity);
        if (list->count > 0) {
            memcpy(items, list->items, list->count * sizeof *items);
        }
        list->items = items;
    }
    list->items[list->count++] = node;
}

void node_add(Arena *arena, Node *parent, Node *operand) {
    node_list_add(arena, &parent->operands, operand);
    if (operand->height >= parent->height) {
        parent->height = (uint16_t)(operand->height + 1);
    }
}

Node *node_shell(Arena *arena, const Node *node) {
    Node *shell = arena_copy(arena, node, 1, sizeof *node);
    shell->operands = (NodeList){0};
    return shell;
}

Node *node_copy(Arena *arena, const Node *node) {
    Node *copy = node_shell(arena, node);
    vec_each (operand, &node->operands) {
        node_add(arena, copy, node_copy(arena, *operand));
    }
    return copy;
}

bool node_has(const Node *node, NodeKind kind) {
    vec_each (operand, &node->operands) {
        if (node_has(*operand, kind)) {
            return true;
        }
    }
    return node->kind == kind;
}

bool node_is_constant(const Node *node) {
    if (node->kind < NODE_NUMBER || node->kind > NODE_FUNCTOR) {
        return false;
    }
    vec_each (operand, &node->operands) {
        if (!node_is_constant(*operand)) {
            return false;
        }
    }
    return true;
}
