// Clang's types as the IR sees them: without qualifiers or typedefs, and named alike in every unit.
#ifndef FLOWLOG_CLANG_TYPES_H
#define FLOWLOG_CLANG_TYPES_H

#include "ir/ir.h"
#include "clang/cursor.h"

// Every IrType that the extractor makes is the first member of one of these.
typedef struct Type {
    IrType ir;
    CXType clang;
    uint64_t shape; // equal for types that are laid out alike
    bool is_union;
    bool is_boolean;
    bool is_floating;
    int64_t length;            // of an array; negative if it is not known
    const struct Type *target; // cached by type_pointee()
} Type;

typedef struct Types {
    Arena *arena;
    uint32_t pointer_size;
    Map by_clang_type;
    Map pointers; // pointee to pointer
    Map members;  // field declaration to IrMember
    const Type *byte;
    const Type *word;
} Types;

void types_start(Types *types, Arena *arena, CXTranslationUnit unit);

const Type *type_from_clang(Types *types, CXType clang);

static inline const Type *type_from_ir(const IrType *type) {
    return (const Type *)type;
}

static inline const Type *type_of(Types *types, CXCursor cursor) {
    return type_from_clang(types, clang_getCursorType(cursor));
}

// Arrays and functions become pointers. libclang shows a parameter, and any expression that takes
// its type from one, as it was written, so this applies to them too.
const Type *type_decay(Types *types, const Type *type);

const Type *type_pointer_to(Types *types, const Type *pointee);

// NULL if the type is not a pointer.
const Type *type_pointee(Types *types, const Type *type);

// NULL if the cursor is no field, or one that takes no initializer: an unnamed bit-field.
const IrMember *type_member(Types *types, CXCursor field);

// The member of `record` that is `member`, or is the anonymous struct or union that holds it.
const IrMember *type_step_toward(const Type *record, const IrMember *member);

bool type_has_flexible_array(const Type *record);

#endif
