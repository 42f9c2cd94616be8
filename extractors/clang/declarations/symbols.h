// The functions and file-scope variables that a unit defines or refers to, and their places.
#ifndef FLOWLOG_CLANG_DECLARATIONS_SYMBOLS_H
#define FLOWLOG_CLANG_DECLARATIONS_SYMBOLS_H

#include "base/interner.h"
#include "compdb/compdb.h"
#include "clang/declarations/types.h"

// The members that a C++ compiler writes by itself.
typedef enum Special {
    SPECIAL_NONE,
    SPECIAL_CONSTRUCT, // the default constructor
    SPECIAL_COPY,      // the copy or move constructor
    SPECIAL_ASSIGN,
    SPECIAL_DESTROY,
    SPECIAL_KINDS
} Special;

typedef struct Definition {
    IrObject *symbol;
    CXCursor cursor; // the class, for a special member that libclang has no cursor for
    Special special; // SPECIAL_NONE if there is a cursor
} Definition;

typedef struct Symbols {
    IrUnit *unit;
    Types types;
    const char *root;
    const char *main_file; // as facts name it
    uint32_t object_count;

    Map files;          // CXFile to its name in facts
    Map by_declaration; // canonical declaration to IrObject
    Map latest;         // canonical declaration to its latest redeclaration in `declarations`
    VEC(CXCursor) declarations;
    Interner names;         // of functions and variables at file scope
    U32Vec declaration_for; // by name

    Interner ids; // of the symbols
    VEC(IrObject *) by_id;

    // Definitions that are in use and wait to be lowered. Lowering one may add others.
    VEC(Definition) pending;
} Symbols;

// Finds the unit's own definitions. One in a header that is static or inline, and so may be of no
// concern to this unit, is added only when something refers to it.
void symbols_start(Symbols *symbols, IrUnit *unit, CXTranslationUnit translation_unit,
                   const char *root, const CompileCommand *command);

IrObject *symbols_get(Symbols *symbols, CXCursor declaration);

// The symbol with that id, which needs no declaration. If it is new, its `name` is still NULL.
IrObject *symbols_named(Symbols *symbols, const char *id, IrStorage storage, const Type *type,
                        Place place);

// The symbol declared at file scope under that name, or NULL.
IrObject *symbols_find(Symbols *symbols, const char *name);

IrObject *symbols_new_object(Symbols *symbols, IrStorage storage, const Type *type, Place place);

// Inside a macro, the place is that of the macro's use.
Place symbols_place(Symbols *symbols, CXCursor cursor);

// The place of the cursor's last character.
Place symbols_end_place(Symbols *symbols, CXCursor cursor);

// Whether nothing may write to a variable of this declaration.
bool is_constant_variable(CXCursor declaration);

#endif
