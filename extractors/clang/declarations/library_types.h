// The classes of the C++ library, as the IR sees them.
//
// Their real members are never looked at. One that holds its elements in itself has a member for
// each. Any other has the member `data`, a pointer to its elements, which like an array's are all
// one; a function wrapper also has `code`.
#ifndef FLOWLOG_CLANG_DECLARATIONS_LIBRARY_TYPES_H
#define FLOWLOG_CLANG_DECLARATIONS_LIBRARY_TYPES_H

#include "clang/declarations/types.h"

enum {
    LIBRARY_DATA,
    LIBRARY_CODE
};

// Returns true if the class's real fields are public, and are to be added.
bool library_describe(Types *types, Type *type, MemberVec *members);

// What `data` points to, or NULL if that is not known.
const Type *library_element(Types *types, const Type *type);

// A template argument, or NULL if it is no type.
const Type *library_argument(Types *types, const Type *type, int index);

bool library_is(const Type *type, const char *names);

static inline bool library_has_data(const Type *type) {
    return type->library && type->library != LIBRARY_PARTS && type->ir.member_count > 0;
}

#endif
