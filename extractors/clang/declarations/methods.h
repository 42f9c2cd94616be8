// Methods as symbols: virtual ones and their slots, and those that the compiler writes.
#ifndef FLOWLOG_CLANG_DECLARATIONS_METHODS_H
#define FLOWLOG_CLANG_DECLARATIONS_METHODS_H

#include "clang/declarations/symbols.h"

// A function to call. It has no declaration if it is a special member that nothing spells.
typedef struct Callee {
    IrObject *symbol; // NULL if there is nothing to call
    CXCursor declaration;
} Callee;

static inline Callee callee_of(Symbols *symbols, CXCursor function) {
    return (Callee){symbols_get(symbols, function), function};
}

// Gives the symbol its class and, if it is virtual, its slots.
void method_describe(Symbols *symbols, IrObject *symbol, CXCursor method);

// A virtual method's slot is the id of a method that it overrides and that overrides none.
const char *method_slot(Symbols *symbols, CXCursor method);
#define DESTRUCTOR_SLOT "~"

// Which special member the declaration is.
Special method_special(CXCursor method);

// Whether the type's special member does nothing, or nothing but copy bytes.
bool method_is_trivial(Symbols *symbols, const Type *type, Special special);

// The special member of one of the program's classes. There is always one with the index 0, and
// a class that can be both copied and moved has another.
Callee method_find_special(Symbols *symbols, const Type *class, Special special, int index);

bool method_has_virtual_destructor(Symbols *symbols, const Type *class);

// Makes symbols of the virtual methods of a class that is constructed, and of its bases.
void method_require_virtuals(Symbols *symbols, const Type *class);

// The first method of that name in the class or a base, or the null cursor.
CXCursor method_find(Symbols *symbols, const Type *class, const char *name, int parameters);

// The initializer that a field is declared with, or the null cursor.
CXCursor field_initializer(CXCursor field);

#endif
