// From one entry of a database to the command that libclang parses it with.
#ifndef FLOWLOG_COMPDB_COMMAND_H
#define FLOWLOG_COMPDB_COMMAND_H

#include "compdb/compdb.h"
#include "compdb/database.h"

typedef struct Translation {
    CompileCommand command;
    const char *listed_file;   // like command.file, but a link if the entry names one
    bool is_internal;          // a line that a driver started, and that may repeat the driver's
    bool borrows_host_headers; // for Windows, with no SDK named
} Translation;

// Returns false if the entry compiles no C or C++. The result's text belongs to the arena.
bool command_translate(Arena *arena, const Entry *entry, const CompdbEdits *edits,
                       Translation *translation);

#endif
