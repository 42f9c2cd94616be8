// Joins the units' facts into those of one program, by C's rules, and turns a change of the units
// into the facts to remove and to add.
//
// Of the definitions of a symbol, only the strongest kind counts. Equal ones, such as an inline
// function's in many units, are linked once, and tentative ones share one variable. If strong
// definitions differ, as the `main`s of several programs do, each is kept under a name of its own:
// a unit that has one means its own, and any other unit may mean any of them.
//
// The old and the new program are compared piece by piece (bindings.h), from their outlines. Only
// the files with pieces that come or go are opened. A fact that goes with one piece may be another
// piece's too. For a fact about the inside of a body, that can only be a piece of the same name.
// All other facts are counted.
#ifndef FLOWLOG_FACTDB_LINK_H
#define FLOWLOG_FACTDB_LINK_H

#include "factdb/rows.h"

typedef struct LinkUnit {
    const char *name;     // stands for the contents
    const UnitFile *file; // NULL if it is not open
} LinkUnit;

typedef VEC(LinkUnit) LinkUnits;

typedef struct Link {
    LinkUnits units;
    FactSink sink;

    // Opens a unit of this program or of the earlier one.
    bool (*open)(void *context, const char *name, UnitFile *file);
    void *open_context;

    // The `record` of the link whose facts the sink holds, or NULL if it holds none.
    const Text *earlier;

    // Receives what a later link needs. May be NULL.
    Text *record;
} Link;

// Returns false, before it sends anything, if a file that it needs or `earlier` is unsound.
bool link_units(const Link *link);

#endif
