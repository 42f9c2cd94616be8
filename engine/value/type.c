#include "value/type.h"

#include <assert.h>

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
