// What a program declares: its types, its relations, and where they are read and written.
#ifndef FLOWLOG_FRONT_SCHEMA_H
#define FLOWLOG_FRONT_SCHEMA_H

#include "front/components.h"

typedef enum Progress {
    PROGRESS_NOT_STARTED,
    PROGRESS_STARTED,
    PROGRESS_DONE
} Progress;

typedef struct DeclaredType DeclaredType;

typedef struct DeclaredBranch {
    const char *name;
    Place place;
    const DeclaredType *owner;
    uint32_t index;
    const DeclaredType **fields;
    uint32_t field_count;
} DeclaredBranch;

struct DeclaredType {
    const char *name;
    ScopedItem source; // empty for a built-in type
    uint32_t index;
    Progress progress;
    DeclaredType *meaning; // itself, unless it is an alias; NULL if its definition is wrong
    DeclaredType *base;    // of a subtype
    const Type *type;
    DeclaredBranch *branches;

    // The type as a set of bits, one for each subtype or primitive type that lies within it. One
    // type is a subtype of another if its set is a subset.
    uint64_t *members;
};

typedef struct DeclaredRelation {
    Relation core;
    unsigned qualifiers;
    const DeclaredType **types;
    VEC(ScopedItem) rules; // kept only for an inline relation
    VEC(Value) facts;

    Progress inlining;
    bool is_subsumed;

    // The aggregate in its heads. The rules of a count or a sum derive the relation `collector`.
    Aggregate aggregate;
    uint32_t aggregate_column;
    uint32_t collector;
} DeclaredRelation;

// Set `loader` in a zeroed Schema. The maps give an index, plus one, for a full name.
typedef struct Schema {
    Loader *loader;
    VEC(DeclaredType *) types; // the primitive ones first, by TypeKind
    Map type_names;
    size_t member_words;
    bool is_flowlog_dialect; // it uses the built-in int32, int16 or string
    VEC(const DeclaredBranch *) branches;
    Map branch_names;
    VEC(DeclaredRelation *) relations;
    Map relation_names;
    VEC(Transfer) transfers;
} Schema;

// The steps, in order. Errors are reported, and the first two then return false.
bool schema_declare_types(Schema *schema, const ScopedItems *items);
bool schema_declare_relations(Schema *schema, const ScopedItems *items);
void schema_infer_relations(Schema *schema, const ScopedItems *items);
void schema_declare_transfers(Schema *schema, const ScopedItems *items);

// These find what the node's text names, or report that there is no such thing.
DeclaredType *schema_find_type(Schema *schema, const Scope *scope, const Node *name);
const DeclaredBranch *schema_find_branch(Schema *schema, const Scope *scope, const Node *name);
bool schema_find_relation(Schema *schema, const Scope *scope, const Node *name, uint32_t *relation);

// The types of a list of fields. One that is wrong is reported, and becomes `number`.
const DeclaredType **schema_field_types(Schema *schema, const Scope *scope, const NodeList *fields);

// Adds a relation that has no declaration, and returns its index. The name is from loader_name().
uint32_t schema_add_relation(Schema *schema, const char *name, Place place,
                             const DeclaredType *const *types, uint32_t arity);

void schema_free(Schema *schema);

#endif
