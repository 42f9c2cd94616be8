// What a 32-bit value means. Subtypes and unions exist only while a program is checked.
#ifndef FLOWLOG_VALUE_TYPE_H
#define FLOWLOG_VALUE_TYPE_H

#include <stdbool.h>
#include <stdint.h>

typedef uint32_t Value;

// The most columns of a relation, and the most fields of a record.
enum {
    MAX_ARITY = 64
};

// The record that has no fields to unpack. Other records have ids from 1.
#define VALUE_NIL ((Value)0)

typedef enum TypeKind {
    TYPE_SYMBOL,
    TYPE_NUMBER,
    TYPE_UNSIGNED,
    TYPE_FLOAT,
    TYPE_RECORD,
    TYPE_VARIANT // an algebraic data type: a record of the branch's index, its fields, then zeros
} TypeKind;

typedef struct Type Type;

typedef struct Branch {
    const char *name;
    const Type **fields;
    uint32_t field_count;
} Branch;

struct Type {
    TypeKind kind;
    const Branch *branches; // a record has one
    uint32_t branch_count;
    uint32_t table; // each record or variant type has a table, and so dense ids, of its own
    uint32_t width; // of a row of that table
};

// One of the four kinds that have no fields.
const Type *type_primitive(TypeKind kind);

const char *type_kind_name(TypeKind kind);

// The type of a value in a row of the table of a record or variant type, or NULL if the row has no
// field there.
const Type *type_of_field(const Type *type, const Value *fields, uint32_t position);

static inline bool type_has_fields(const Type *type) {
    return type->kind >= TYPE_RECORD;
}

#endif
