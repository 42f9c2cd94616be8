// What a C++ declaration is called, and where it stands among the scopes.
#ifndef FLOWLOG_CLANG_DECLARATIONS_NAMES_H
#define FLOWLOG_CLANG_DECLARATIONS_NAMES_H

#include "clang/declarations/types.h"

// "ns::Class::method", without template arguments, parameters, unnamed namespaces, or the library's
// inline ones. Something with C linkage has its bare name.
const char *name_qualified(Arena *arena, CXCursor declaration);

// The name, with a short hash that tells overloads and instantiations apart if it needs one.
const char *name_with_overload(Types *types, CXCursor declaration, const char *name);

// A hash that stands for the class in every unit.
uint64_t name_hash_class(Types *types, CXType type);

// Declared by the C++ library, and not a specialization of the program's own.
bool name_is_standard(CXCursor declaration);

// Declared in no namespace and no class, and not from a template.
bool name_is_global(CXCursor declaration);

bool name_is_instantiated(CXCursor declaration);

// Part of a template, and so without the types that lowering needs.
bool name_is_dependent(CXCursor declaration);

bool name_is_closure(CXCursor class);

#endif
