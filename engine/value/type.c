#include "value/type.h"

#include <assert.h>
#include <stddef.h>

const Type *type_primitive(TypeKind kind) {
    static const Type primitives[] = {{.kind = TYPE_SYMBOL},
                                      {.kind = TYPE_NUMBER},
                                      {.kind = TYPE_UNSIGNED},
                                      {.kind = TYPE_FLOAT}};
    assert(kind < TYPE_RECORD);
    return &primitives[kind];
}

const char *type_kind_name(TypeKind kind) {
    static const char *const names[] = {"symbol", "number", "unsigned",
                                        "float",  "record", "branch"};
    return names[kind];
}

const Type *type_of_field(const Type *type, const Value *fields, uint32_t position) {
    uint32_t first = type->kind == TYPE_VARIANT;
    uint32_t branch = first ? fields[0] : 0;
    if (branch >= type->branch_count || position - first >= type->branches[branch].field_count) {
        return NULL;
    }
    return type->branches[branch].fields[position - first];
}
