// The cache's index: which unit file served each command in the latest run, and the files that it
// depends on. It is a shortcut only, which spares a run from opening the unit files.
#ifndef FLOWLOG_FACTDB_INDEX_H
#define FLOWLOG_FACTDB_INDEX_H

#include "factdb/stamps.h"

typedef struct IndexEntry {
    const char *name; // of the unit file; NULL if the command has none
    U32Vec files;     // numbers in the stamps: that file, and then its inputs
    bool is_current;  // found or set in this run, and so to be written
} IndexEntry;

typedef struct Index {
    Stamps stamps;
    Interner commands;
    VEC(IndexEntry) entries; // by command
    bool has_news;
    Arena arena;
} Index;

// A file that is missing or damaged gives an empty index.
void index_read(Index *index, const char *path, const char *root);

// The command's unit file, if neither it nor any of its inputs has changed. If not, NULL, and
// `outdated` is the file's name if it is the inputs that have changed.
const char *index_find(Index *index, const char *command, const char **outdated);

// The files have been checked in this run.
void index_set(Index *index, const char *command, const char *name, const U32Vec *files);

// Writes the current entries, unless the file has them all. Returns 0 or an errno value.
int index_write(Index *index, const char *path);

#endif
