// Infers each term's kind by unification. Subtypes are checked afterwards, in subtyping.c.
#include "front/renaming.h"

#include <assert.h>
#include <string.h>

// What is known of the type of some terms. Slots that are unified form a tree.
typedef struct Slot {
    uint32_t parent;
    unsigned kinds;
    const DeclaredType *declared; // a record or variant type
    const Node *shape;            // a record term of this type
    const Type *type;             // once it is settled
} Slot;

typedef struct Typer {
    Translator *translator;
    Arena *arena;
    VEC(Slot) slots;
    Map variables;  // for a name, its slot
    NodeList loose; // casts to numbers, whose operands take their kind if nothing else decides
    bool failed;
} Typer;

static uint32_t add_slot(Typer *typer, unsigned kinds) {
    vec_push(&typer->slots, (Slot){.parent = (uint32_t)typer->slots.count, .kinds = kinds});
    return (uint32_t)typer->slots.count - 1;
}

static uint32_t slot_for(Typer *typer, const DeclaredType *declared) {
    uint32_t slot = add_slot(typer, 1U << declared->type->kind);
    typer->slots.items[slot].declared = type_has_fields(declared->type) ? declared : NULL;
    return slot;
}

static Slot *root(const Typer *typer, uint32_t index) {
    Slot *slots = typer->slots.items;
    assert(slots);
    while (slots[index].parent != index) {
        index = slots[index].parent = slots[slots[index].parent].parent;
    }
    return &slots[index];
}

// Numbers come first, so that they are what an undecided term becomes.
static TypeKind likeliest_kind(unsigned kinds) {
    return (TypeKind)__builtin_ctz(kinds & KINDS_NUMERIC ? kinds & KINDS_NUMERIC : kinds);
}

static const char *describe(Typer *typer, const Slot *slot) {
    static const char *const single[] = {"a symbol", "a number", "an unsigned",
                                         "a float",  "a record", "a branch"};
    if (slot->declared) {
        return arena_format(typer->arena, "a '%s'", slot->declared->name);
    }
    if (slot->shape) {
        uint32_t count = slot->shape->operands.count;
        return arena_format(typer->arena, "a record of %u field%s", count, plural(count));
    }
    return slot->kinds == KINDS_PRIMITIVE ? "a symbol or a number"
                                          : single[likeliest_kind(slot->kinds)];
}

static bool fits_shape(const Slot *slot, const Slot *other) {
    if (slot->shape && other->declared) {
        return slot->shape->operands.count == other->declared->type->width;
    }
    return !slot->shape || !other->shape ||
           slot->shape->operands.count == other->shape->operands.count;
}

static void demand(Typer *typer, const Node *node, uint32_t wanted);

// The fields of a record term take their types from what else is known of the record.
static void demand_fields(Typer *typer, const Slot *slot, const Slot *other) {
    for (uint32_t i = 0; slot->shape && i < slot->shape->operands.count; i++) {
        if (other->shape) {
            demand(typer, node_operand(slot->shape, i), node_operand(other->shape, i)->slot);
        } else if (other->declared) {
            demand(typer, node_operand(slot->shape, i),
                   slot_for(typer, other->declared->branches->fields[i]));
        }
    }
}

// Makes the node's type that of the slot, or reports that it cannot be.
static void demand(Typer *typer, const Node *node, uint32_t wanted) {
    Slot have = *root(typer, node->slot);
    Slot want = *root(typer, wanted);
    if (typer->failed || have.parent == want.parent) {
        return;
    }
    if (!(have.kinds & want.kinds) ||
        (have.declared && want.declared && have.declared != want.declared) ||
        !fits_shape(&have, &want) || !fits_shape(&want, &have)) {
        typer->failed = true;
        const char *subject =
            is_written_variable(node) ? arena_format(typer->arena, "'%s'", node->text) : "this";
        bool is_out_of_range = node->kind == NODE_NUMBER && want.kinds & KINDS_INTEGER &&
                               have.kinds == node->kinds && !strchr(node->text, '.') &&
                               have.kinds & KIND_FLOAT;
        loader_error(typer->translator->loader, node->place, "%s is %s, but %s is needed here",
                     subject, is_out_of_range ? "out of range" : describe(typer, &have),
                     describe(typer, &want));
        return;
    }
    Slot merged = {.parent = want.parent,
                   .kinds = have.kinds & want.kinds,
                   .declared = have.declared ? have.declared : want.declared};
    merged.shape = merged.declared ? NULL : want.shape ? want.shape : have.shape;
    root(typer, have.parent)->parent = want.parent;
    *root(typer, want.parent) = merged;
    demand_fields(typer, &have, &want);
    if (have.declared) {
        demand_fields(typer, &want, &have);
    }
}

static void demand_all(Typer *typer, const Node *node, uint32_t slot) {
    vec_each (operand, &node->operands) {
        demand(typer, *operand, slot);
    }
}

static void demand_declared(Typer *typer, const Node *node, const DeclaredType *const *types) {
    for (uint32_t i = 0; i < node->operands.count; i++) {
        demand(typer, node_operand(node, i), slot_for(typer, types[i]));
    }
}

static unsigned operand_kinds(Operator op) {
    switch (op) {
    case OP_EQUAL:
    case OP_NOT_EQUAL:
    case OP_ORD:
        return KINDS_ALL;
    case OP_LESS:
    case OP_LESS_EQUAL:
    case OP_GREATER:
    case OP_GREATER_EQUAL:
    case OP_MIN:
    case OP_MAX:
    case OP_CONVERT:
    case OP_ADD:
        return KINDS_PRIMITIVE;
    case OP_NEGATE:
        return KIND_NUMBER | KIND_FLOAT;
    case OP_SUBTRACT:
    case OP_MULTIPLY:
    case OP_DIVIDE:
    case OP_POWER:
        return KINDS_NUMERIC;
    case OP_MATCH:
    case OP_CONTAINS:
    case OP_CAT:
    case OP_STRLEN:
    case OP_SUBSTR:
        return KIND_SYMBOL;
    default:
        return KINDS_INTEGER;
    }
}

static uint32_t type_functor(Typer *typer, const Node *node) {
    Operator op = node->op;
    uint32_t operands = add_slot(typer, operand_kinds(op));
    for (uint32_t i = 0; i < node->operands.count; i++) {
        demand(typer, node_operand(node, i),
               op == OP_SUBSTR && i > 0 ? add_slot(typer, KIND_NUMBER) : operands);
    }
    if (op == OP_CONVERT) {
        return add_slot(typer, node->kinds);
    }
    bool is_number = (op >= OP_EQUAL && op <= OP_CONTAINS) || op == OP_STRLEN || op == OP_ORD;
    return is_number ? add_slot(typer, KIND_NUMBER) : operands;
}

static uint32_t type_aggregate(Typer *typer, Node *node) {
    const Node *target = node_operand(node, AGGREGATE_TARGET);
    if (node->aggregate == AGGREGATE_COUNT) {
        return add_slot(typer, KINDS_INTEGER);
    }
    demand(typer, target,
           add_slot(typer, node->aggregate <= AGGREGATE_MAX ? KINDS_PRIMITIVE : KINDS_NUMERIC));
    return node->aggregate == AGGREGATE_MEAN ? add_slot(typer, KIND_FLOAT) : target->slot;
}

static uint32_t type_variable(Typer *typer, const Node *node) {
    if (!map_find(&typer->variables, name_key(node->text))) {
        map_put(&typer->variables, name_key(node->text), add_slot(typer, KINDS_ALL));
    }
    return (uint32_t)map_get(&typer->variables, name_key(node->text), 0);
}

static uint32_t type_by_kind(Typer *typer, Node *node) {
    uint32_t slot;
    switch (node->kind) {
    case NODE_VARIABLE:
        return type_variable(typer, node);
    case NODE_NUMBER:
        return add_slot(typer, node->kinds);
    case NODE_SYMBOL:
        return add_slot(typer, KIND_SYMBOL);
    case NODE_NIL:
    case NODE_RECORD:
        slot = add_slot(typer, KIND_RECORD);
        typer->slots.items[slot].shape = node->kind == NODE_RECORD ? node : NULL;
        return slot;
    case NODE_BRANCH:
        demand_declared(typer, node, node->declared->branches[node->index].fields);
        return slot_for(typer, node->declared);
    case NODE_CAST:
        slot = slot_for(typer, node->declared);
        if (node->text && (1U << node->declared->type->kind & KINDS_NUMERIC)) {
            node_list_add(typer->arena, &typer->loose, node);
        } else {
            demand_all(typer, node, slot);
        }
        return slot;
    case NODE_FUNCTOR:
        return type_functor(typer, node);
    case NODE_RANGE:
        slot = add_slot(typer, KINDS_NUMERIC);
        demand_all(typer, node, slot);
        return slot;
    case NODE_COUNTER:
        return add_slot(typer, KIND_NUMBER);
    case NODE_AGGREGATE:
        return type_aggregate(typer, node);
    case NODE_ATOM:
        demand_declared(typer, node,
                        typer->translator->schema->relations.items[node->index]->types);
        break;
    case NODE_EQUATION:
        demand(typer, node_operand(node, 1), node_operand(node, 0)->slot);
        break;
    default:
        break;
    }
    return add_slot(typer, KINDS_ALL);
}

static void type_tree(Typer *typer, Node *node) {
    vec_each (operand, &node->operands) {
        type_tree(typer, *operand);
    }
    node->slot = type_by_kind(typer, node);
}

// A record that no declared type describes gets a type of its own.
static const Type *settle(Typer *typer, uint32_t index) {
    Slot *slot = root(typer, index);
    if (slot->type || slot->declared) {
        return slot->declared ? slot->declared->type : slot->type;
    }
    if (slot->kinds != KIND_RECORD) {
        return type_primitive(likeliest_kind(slot->kinds));
    }
    Loader *loader = typer->translator->loader;
    Arena *storage = &loader->program->storage;
    uint32_t count = slot->shape ? slot->shape->operands.count : 0;
    Branch *branch = arena_new(storage, Branch);
    *branch = (Branch){"", arena_array(storage, const Type *, count), count};
    Type *type = arena_new(storage, Type);
    *type = (Type){.kind = TYPE_RECORD, .branches = branch, .branch_count = 1, .width = count};
    values_add_table(loader->values, type);
    slot->type = type;
    for (uint32_t i = 0; i < count; i++) {
        branch->fields[i] = settle(typer, node_operand(slot->shape, i)->slot);
    }
    return type;
}

static void settle_tree(Typer *typer, Node *node) {
    vec_each (operand, &node->operands) {
        settle_tree(typer, *operand);
    }
    node->type = settle(typer, node->slot);
    if (node->kind == NODE_RECORD) {
        node->declared = root(typer, node->slot)->declared;
    }
}

bool type_clause(Translator *translator, Clause *clause) {
    Typer typer = {.translator = translator, .arena = &translator->arena};
    type_tree(&typer, clause->body);
    type_tree(&typer, clause->head);
    vec_each (cast, &typer.loose) {
        const Node *operand = node_operand(*cast, 0);
        bool can_agree = root(&typer, operand->slot)->kinds & root(&typer, (*cast)->slot)->kinds;
        demand(&typer, operand, can_agree ? (*cast)->slot : add_slot(&typer, KINDS_NUMERIC));
    }
    if (!typer.failed) {
        settle_tree(&typer, clause->body);
        settle_tree(&typer, clause->head);
    }
    vec_free(&typer.slots);
    map_free(&typer.variables);
    return !typer.failed;
}
