#include "explain/tree.h"

#include "base/interner.h"
#include "explain/instance.h"

#include <string.h>

// A deeper branch becomes a tree of its own. That bounds the indentation, and the recursion here.
enum {
    DEEPEST_LEVEL = 12
};

typedef struct Node {
    uint32_t relation;
    const Value *row;
} Node;

typedef struct Tree {
    History *history;
    Text *out;
    Interner explained; // rows, by their text
    VEC(Node) roots;
    Arena root_rows;
} Tree;

static const char *row_text(const Tree *tree, Node node, Arena *arena) {
    const Relation *relation = &tree->history->program->relations[node.relation];
    Text text = {0};
    text_format(&text, "%s(", relation->name);
    for (uint32_t i = 0; i < relation->arity; i++) {
        text_add(&text, i ? ", " : "");
        constant_write(tree->history->values, relation->columns[i].type, node.row[i], &text);
    }
    const char *result = arena_format(arena, "%s)", text.bytes);
    text_free(&text);
    return result;
}

// The rule with its variables named after their values.
static Rule fill_in(const Tree *tree, const Instance *instance, Arena *arena) {
    Rule rule = *instance->rule;
    const char **names =
        arena_copy(arena, (const void *)rule.variable_names, rule.variable_count, sizeof *names);
    for (uint32_t i = 0; i < rule.variable_count; i++) {
        if (instance->is_bound[i]) {
            Text value = {0};
            constant_write(tree->history->values, rule.variable_types[i], instance->variables[i],
                           &value);
            names[i] = arena_string(arena, text_string(&value));
            text_free(&value);
        }
    }
    rule.variable_names = names;
    return rule;
}

// With the values filled in, such a literal says that a record equals itself.
static bool is_obvious(const Literal *literal) {
    return literal->kind == LITERAL_UNPACK ||
           (literal->kind == LITERAL_BIND && literal->term->op == OP_PACK);
}

static void write_node(Tree *tree, Node node, int level);

static void write_premises(Tree *tree, const Instance *instance, int level, Arena *arena) {
    Rule rule = fill_in(tree, instance, arena);
    for (uint32_t i = 0; i < rule.body.count; i++) {
        const Literal *literal = &rule.body.literals[i];
        if (literal->kind == LITERAL_ATOM) {
            write_node(tree, (Node){literal->relation, instance->premises[i]}, level);
        } else if (!is_obvious(literal) && !literal->is_optional) {
            text_format(tree->out, "%*s", 2 * level, "");
            literal_write(tree->history->program, &rule, literal, tree->history->values, tree->out);
            text_add_char(tree->out, '\n');
        }
    }
}

static void write_node(Tree *tree, Node node, int level) {
    Arena arena = {0};
    const char *text = row_text(tree, node, &arena);
    size_t explained = interner_count(&tree->explained);
    size_t number = level ? interner_find(&tree->explained, text, strlen(text)) : INTERNER_MISSING;
    Instance instance = number < explained
                            ? (Instance){0}
                            : instance_find(tree->history, node.relation, node.row, &arena);
    text_format(tree->out, "%*s%s  ", 2 * level, "", text);
    if (!instance.rule) {
        text_add(tree->out, number < explained ? "// explained elsewhere\n" : "// a fact\n");
    } else if (level == DEEPEST_LEVEL) {
        interner_add_string(&tree->explained, text);
        node.row = arena_copy(&tree->root_rows, node.row, instance.rule->head.argument_count,
                              sizeof(Value));
        vec_push(&tree->roots, node);
        text_add(tree->out, "// explained below\n");
    } else {
        interner_add_string(&tree->explained, text);
        Place place = instance.rule->place;
        text_add(tree->out, "// by ");
        text_add_printable(tree->out, place.file, strlen(place.file));
        text_format(tree->out, ":%u\n", place.line);
        write_premises(tree, &instance, level + 1, &arena);
    }
    arena_free(&arena);
}

void tree_write(History *history, uint32_t relation, const Value *row, Text *out) {
    Tree tree = {.history = history, .out = out};
    vec_push(&tree.roots, (Node){relation, row});
    for (size_t i = 0; i < tree.roots.count; i++) {
        text_add(out, i ? "\n" : "");
        write_node(&tree, tree.roots.items[i], 0);
    }
    interner_free(&tree.explained);
    vec_free(&tree.roots);
    arena_free(&tree.root_rows);
}
