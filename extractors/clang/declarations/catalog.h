// The methods of classes.
//
// libclang shows no children for a class that was instantiated from a template. What it does show,
// at the top of the unit, is each function that was instantiated. The catalog sorts those by class.
#ifndef FLOWLOG_CLANG_DECLARATIONS_CATALOG_H
#define FLOWLOG_CLANG_DECLARATIONS_CATALOG_H

#include "base/map.h"
#include "base/vec.h"
#include "clang/api/cursor.h"

typedef VEC(CXCursor) CursorVec;

typedef struct Catalog {
    Arena *arena;
    uint64_t unit_hash;
    Map instantiated;    // class to the CursorVec of its instantiated methods
    Map methods;         // class to the CursorVec that catalog_methods() gave
    CursorVec classes;   // those in `instantiated`, in order
    CursorVec operators; // that are no members
    Map local_classes;   // hash to how many classes have it

    // What other files remember for the unit.
    Map captures;      // lower/cxx_lambda.c
    Map trivial;       // methods.c
    Map known_vtables; // methods.c
    Map library_scans; // lower/library_callbacks.c
    Map program_types; // lower/library_callbacks.c
} Catalog;

Catalog *catalog_create(Arena *arena, const char *main_file);

// Takes note of a function or variable at the top of the unit. Returns false if it is a system
// header's, and so of no other interest.
bool catalog_add(Catalog *catalog, CXCursor declaration);

// The declared methods of the class, and the instantiated ones.
const CursorVec *catalog_methods(Catalog *catalog, CXCursor class);

// The declarations in the class, or in the template that it came from.
Cursors catalog_written_members(Catalog *catalog, CXCursor class);

// For a class that only this unit can name, a hash that no other has. Call it once for each.
uint64_t catalog_unit_local_hash(Catalog *catalog, uint64_t hash);

#endif
