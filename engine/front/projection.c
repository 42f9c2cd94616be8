// Takes the wildcards out of an atom, by way of a relation that holds the rest:
//
//     owns([person, _], _, car)    becomes    @owns{[*,_],_,*}(person, car)
#include "front/renaming.h"

typedef struct Projector {
    Translator *translator;
    Text name;
    VEC(const DeclaredType *) types;
    Node *atom; // of the projection, with the terms that were written
    Node *head; // of its rule, with a variable for each
} Projector;

static Node *project_operands(Projector *projector, const Node *node,
                              const DeclaredType *const *types);

// Returns the pattern that stands in the rule's body.
static Node *project_term(Projector *projector, Node *node, const DeclaredType *type) {
    Arena *arena = &projector->translator->arena;
    if (node->kind == NODE_WILDCARD) {
        text_add_char(&projector->name, '_');
        return node;
    }
    bool fits = node->kind == NODE_RECORD
                    ? type->type->kind == TYPE_RECORD && type->type->width == node->operands.count
                    : node->kind == NODE_BRANCH && node->declared == type;
    if (fits && node_has(node, NODE_WILDCARD)) {
        const DeclaredBranch *branch = &type->branches[node->index];
        text_format(&projector->name, "%s[", node->kind == NODE_BRANCH ? branch->name : "");
        Node *pattern = project_operands(projector, node, branch->fields);
        text_add_char(&projector->name, ']');
        return pattern;
    }
    Node *variable = fresh_variable(projector->translator, NULL, node->place);
    text_add_char(&projector->name, '*');
    vec_push(&projector->types, type);
    node_add(arena, projector->atom, node);
    node_add(arena, projector->head, variable);
    return variable;
}

static Node *project_operands(Projector *projector, const Node *node,
                              const DeclaredType *const *types) {
    Arena *arena = &projector->translator->arena;
    Node *pattern = node_shell(arena, node);
    for (uint32_t i = 0; i < node->operands.count; i++) {
        text_add(&projector->name, i ? "," : "");
        node_add(arena, pattern, project_term(projector, node_operand(node, i), types[i]));
    }
    return pattern;
}

static uint32_t find_or_add(Projector *projector, Node *pattern) {
    Translator *translator = projector->translator;
    Schema *schema = translator->schema;
    const char *name = loader_string(schema->loader, projector->name.bytes);
    if (!map_find(&schema->relation_names, name_key(name))) {
        projector->head->index = schema_add_relation(
            schema, name, pattern->place, projector->types.items, (uint32_t)projector->types.count);
        Node *body = node_with(&translator->arena, NODE_AND, pattern->place, pattern, NULL);
        translate_clause(translator, &(Clause){.head = projector->head, .body = body});
    }
    return (uint32_t)map_get(&schema->relation_names, name_key(name), 0) - 1;
}

const Node *project_atom(Translator *translator, const Node *atom) {
    const DeclaredRelation *whole = translator->schema->relations.items[atom->index];
    Projector projector = {translator, .atom = node_shell(&translator->arena, atom),
                           .head = node_shell(&translator->arena, atom)};
    text_format(&projector.name, "@%s{", whole->core.name);
    Node *pattern = project_operands(&projector, atom, whole->types);
    text_add_char(&projector.name, '}');
    bool fits = projector.types.count <= MAX_ARITY ||
                loader_error(translator->loader, atom->place,
                             "beside wildcards, an atom here can have at most %d terms", MAX_ARITY);
    if (fits) {
        projector.atom->index = find_or_add(&projector, pattern);
    }
    text_free(&projector.name);
    vec_free(&projector.types);
    return fits ? projector.atom : atom;
}
