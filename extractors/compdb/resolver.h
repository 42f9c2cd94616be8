// The look-ups on the disk that a database needs. It names few folders, each many times over.
#ifndef FLOWLOG_COMPDB_RESOLVER_H
#define FLOWLOG_COMPDB_RESOLVER_H

#include "base/interner.h"

// Set `arena`, which owns the results, and zero the rest.
typedef struct Resolver {
    Arena *arena;
    Interner paths;
    StringVec results;   // by path
    StringVec consulted; // response files, and the paths that lead through a link
} Resolver;

// path_resolve(), remembered.
const char *resolver_resolve(Resolver *resolver, const char *path);

void resolver_free(Resolver *resolver);

#endif
