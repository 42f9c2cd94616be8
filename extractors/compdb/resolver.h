// path_resolve(), remembered. A database names few folders, each of them many times over.
#ifndef FLOWLOG_COMPDB_RESOLVER_H
#define FLOWLOG_COMPDB_RESOLVER_H

#include "base/interner.h"

// Set `arena`, which owns the results, and zero the rest.
typedef struct Resolver {
    Arena *arena;
    Interner paths;
    StringVec results; // by path
} Resolver;

const char *resolver_resolve(Resolver *resolver, const char *path);

void resolver_free(Resolver *resolver);

#endif
