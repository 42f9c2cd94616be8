// The syntax tree: items, and the nodes that their names, formulas and terms are made of.
#ifndef FLOWLOG_FRONT_SYNTAX_H
#define FLOWLOG_FRONT_SYNTAX_H

#include "front/loader.h"

typedef enum NodeKind {
    NODE_NAME, // `text`, with the operands that its item gives it
    NODE_LIST,

    // Terms
    NODE_VARIABLE, // two are the same if their `text` has the same address
    NODE_WILDCARD,
    NODE_NUMBER, // `text`, of one of `kinds`
    NODE_SYMBOL,
    NODE_NIL,
    NODE_RECORD,
    NODE_BRANCH,  // $text(operands)
    NODE_CAST,    // as(operand, text); without `text`, it only demands the kind of `declared`
    NODE_FUNCTOR, // `op`; a conversion's result is the one of `kinds`
    NODE_RANGE,
    NODE_COUNTER,
    NODE_AGGREGATE,      // `aggregate`, with the operands named below
    NODE_HEAD_AGGREGATE, // `aggregate` of one operand

    // Formulas. A term in a formula's place is a constraint, which holds where it is not zero.
    NODE_ATOM, // text(operands)
    NODE_NOT,
    NODE_AND,
    NODE_OR,
    NODE_EQUATION // see clause.h
} NodeKind;

// The operands of a NODE_AGGREGATE. The list of its inputs is empty until scopes are separated.
enum {
    AGGREGATE_TARGET,
    AGGREGATE_BODY,
    AGGREGATE_INPUTS
};

// Sets of TypeKind.
enum {
    KIND_SYMBOL = 1 << TYPE_SYMBOL,
    KIND_NUMBER = 1 << TYPE_NUMBER,
    KIND_UNSIGNED = 1 << TYPE_UNSIGNED,
    KIND_FLOAT = 1 << TYPE_FLOAT,
    KIND_RECORD = 1 << TYPE_RECORD,
    KIND_VARIANT = 1 << TYPE_VARIANT,
    KINDS_INTEGER = KIND_NUMBER | KIND_UNSIGNED,
    KINDS_NUMERIC = KINDS_INTEGER | KIND_FLOAT,
    KINDS_PRIMITIVE = KINDS_NUMERIC | KIND_SYMBOL,
    KINDS_ALL = KINDS_PRIMITIVE | KIND_RECORD | KIND_VARIANT
};

typedef struct Node Node;

// Lives in an arena. vec_each() works on it.
typedef struct NodeList {
    Node **items;
    uint32_t count;
    uint32_t capacity;
} NodeList;

struct Node {
    NodeKind kind;
    Operator op;
    Aggregate aggregate;
    uint8_t kinds;
    uint8_t direction; // of an equation, once it is scheduled
    bool is_generated; // an ord() that the user did not write
    bool narrows;      // a cast without `text` that stands for a column of a positive atom
    uint16_t height;   // of the tree as it was parsed
    Place place;
    const char *text;
    NodeList operands;

    // Found by resolving names: the index of an atom's relation or of a branch, and the type of a
    // branch or a cast.
    uint32_t index;
    const struct DeclaredType *declared;

    // Found by typing.
    uint32_t slot;
    const Type *type;
};

Node *node_new(Arena *arena, NodeKind kind, Place place);

// Either operand may be NULL.
Node *node_with(Arena *arena, NodeKind kind, Place place, Node *first, Node *second);
Node *node_functor(Arena *arena, Operator op, Place place, Node *first, Node *second);
Node *node_number(Arena *arena, const char *text, Place place);
void node_add(Arena *arena, Node *parent, Node *operand);
void node_list_add(Arena *arena, NodeList *list, Node *node);

// The same node without its operands, and the same whole tree.
Node *node_shell(Arena *arena, const Node *node);
Node *node_copy(Arena *arena, const Node *node);

static inline Node *node_operand(const Node *node, uint32_t index) {
    return node->operands.items[index];
}

// Whether the tree has a node of that kind.
bool node_has(const Node *node, NodeKind kind);

// Whether the term has one value, which is known before the program runs.
bool node_is_constant(const Node *node);

// A field is a name whose operand is its type's name. A component is referred to by a name whose
// operands are its arguments.
typedef enum ItemKind {
    ITEM_SUBTYPE,   // parts: the base
    ITEM_UNION,     // parts: the members, or the one type that an alias stands for
    ITEM_RECORD,    // parts: one branch
    ITEM_VARIANT,   // parts: the branches, each a name whose operands are fields
    ITEM_RELATION,  // parts: fields; keys: a list of columns for each choice domain
    ITEM_RULE,      // name: the head; body; parts: what subsumes the head, if anything
    ITEM_TRANSFER,  // parts: the parameters, each a name whose operand is its value
    ITEM_COMPONENT, // name: with the parameters as its operands; parts: the bases; members
    ITEM_INSTANCE,  // parts: the component
    ITEM_OVERRIDE
} ItemKind;

enum {
    QUALIFIER_INLINE = 1 << 0,
    QUALIFIER_NO_INLINE = 1 << 1,
    QUALIFIER_EQREL = 1 << 2,
    QUALIFIER_OVERRIDABLE = 1 << 3,
    QUALIFIER_LAZY = 1 << 4
};

typedef struct Item Item;
struct Item {
    ItemKind kind;
    TransferKind transfer;
    unsigned qualifiers;
    Node *name;
    NodeList parts;
    NodeList keys;
    Node *body;
    Item *members;
    Item *parent; // the component that holds it; the whole program is one without a name
    Item *next;
};

#endif
