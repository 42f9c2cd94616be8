// Finds and reads a compile_commands.json, without interpreting its commands.
#ifndef FLOWLOG_COMPDB_DATABASE_H
#define FLOWLOG_COMPDB_DATABASE_H

#include "base/diagnostic.h"
#include "compdb/resolver.h"

typedef struct Entry {
    const char *directory; // absolute
    const char *file;      // as written
    const char *command;   // NULL if the entry has arguments
    const char **arguments;
    size_t argument_count;
    Resolver *resolver; // for the paths in it
} Entry;

typedef VEC(Entry) EntryVec;

// Returns the database that `path` is or holds. If there is none, says how to write one.
const char *database_find(Arena *arena, const char *path, Diagnostics *diagnostics);

// Appends at least one entry, or fails. Their text belongs to the resolver's arena.
bool database_read(Resolver *resolver, const char *path, EntryVec *entries,
                   Diagnostics *diagnostics);

#endif
