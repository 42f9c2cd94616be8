// The layout of C++ classes.
//
// A base class is a member without a name. libclang does not tell where a base lies, so bases are
// placed one after another, as compilers do in all but details. What matters is that different
// bases get different places, the same in every unit.
#ifndef FLOWLOG_CLANG_DECLARATIONS_CLASSES_H
#define FLOWLOG_CLANG_DECLARATIONS_CLASSES_H

#include "clang/declarations/types.h"

// Fills in the C++ part of a record's type, and adds the members that come before its fields.
// Returns false if the fields are to be left out.
bool class_describe(Types *types, Type *type, MemberVec *members);

// The direct base of `class` that is `base` or derives from it, or NULL.
const IrMember *class_step_to_base(const Type *class, const Type *base);

static inline bool class_is_a(const Type *class, const Type *base) {
    return class == base || class_step_to_base(class, base);
}

static inline CXCursor class_declaration(const Type *class) {
    return clang_getTypeDeclaration(class->clang);
}

// Adds a member after the last, and returns it.
IrMember *class_append_member(MemberVec *members, const char *name, const Type *type);

#endif
