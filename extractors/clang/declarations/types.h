// Clang's types as the IR sees them: without qualifiers or typedefs, and named alike in every unit.
#ifndef FLOWLOG_CLANG_DECLARATIONS_TYPES_H
#define FLOWLOG_CLANG_DECLARATIONS_TYPES_H

#include "ir/ir.h"
#include "clang/api/cursor.h"

// How a class of the C++ library is modelled. library_types.h has the layouts.
typedef enum LibraryKind {
    LIBRARY_NONE,      // the program's own type
    LIBRARY_CONTAINER, // points to elements that it allocates: vector, map, string
    LIBRARY_OWNER,     // points to an object that it destroys: unique_ptr, shared_ptr
    LIBRARY_VIEW,      // points to something else's elements: iterators, span, string_view
    LIBRARY_PARTS,     // holds its elements in itself: pair, tuple, optional, array
    LIBRARY_FUNCTION,  // points to a function and to the object to call it on
    LIBRARY_OTHER      // may point to anything that it was made from
} LibraryKind;

// Every IrType that the extractor makes is the first member of one of these.
typedef struct Type {
    IrType ir;
    CXType clang;
    uint64_t shape; // equal for types that are laid out alike
    bool is_union;
    bool is_boolean;
    bool is_floating;
    int64_t length;            // of an array; negative if it is not known
    const struct Type *target; // cached by type_pointee() and library_element()
    CXCursor *fields;          // by member; the null cursor for one that is no field

    // The rest is for C++ classes. One that is not plain is built in place and passed by address.
    bool is_class; // no C struct can be laid out like it
    bool is_plain;
    bool has_constructors;
    bool is_polymorphic;
    bool lacks_base; // this unit does not show one of its bases, at some depth
    LibraryKind library;
} Type;

typedef struct Types {
    Arena *arena;
    uint32_t pointer_size;
    Map by_clang_type;
    Map pointers; // pointee to pointer or reference
    Map members;  // field declaration to IrMember
    const Type *byte;
    const Type *word;
    const Type *any_pointer;
    const Type *any_function;
    struct Catalog *catalog; // NULL in a C unit
} Types;

void types_start(Types *types, Arena *arena, CXTranslationUnit unit);

const Type *type_from_clang(Types *types, CXType clang);

static inline const Type *type_from_ir(const IrType *type) {
    return (const Type *)type;
}

// The type without its array dimensions.
static inline const Type *type_element(const Type *type) {
    return type_from_ir(ir_element_type(&type->ir));
}

// A character, a floating number or an integer of any width.
static inline bool type_is_number(const Type *type) {
    return type->ir.kind >= IR_TYPE_BYTE && type->ir.kind <= IR_TYPE_WORD;
}

static inline const Type *type_of(Types *types, CXCursor cursor) {
    return type_from_clang(types, clang_getCursorType(cursor));
}

// Arrays and functions become pointers. libclang shows a parameter, and any expression that takes
// its type from one, as it was written, so this applies to them too.
const Type *type_decay(Types *types, const Type *type);

const Type *type_pointer_to(Types *types, const Type *pointee);

const Type *type_reference_to(Types *types, const Type *referent);

// Equal but for qualifiers, at any level.
bool type_is_same(Types *types, const Type *one, const Type *other);

// NULL if the type is not a pointer or a reference.
const Type *type_pointee(Types *types, const Type *type);

// What a reference refers to. Any other type is returned as it is.
const Type *type_without_reference(Types *types, const Type *type);

// NULL if the cursor is no field, or one that takes no initializer: an unnamed bit-field.
const IrMember *type_member(Types *types, CXCursor field);

// The member of `record` that is `member`, or is the anonymous struct or union that holds it.
const IrMember *type_step_toward(const Type *record, const IrMember *member);

bool type_has_flexible_array(const Type *record);

// For classes.h, which lays out what is not a field.
typedef VEC(IrMember) MemberVec;

#endif
