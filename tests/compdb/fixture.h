// A small project in the scratch folder, and ways to ask what a database for it turns into.
//
// The project has src/a.c, which parses only if inc/ is searched and X is the string "a b".
// In the text given to these functions, and in what they return, a ~ stands for its root.
#ifndef FLOWLOG_TESTS_COMPDB_FIXTURE_H
#define FLOWLOG_TESTS_COMPDB_FIXTURE_H

#include "compdb/compdb.h"
#include "support/testing.h"

// The flags that src/a.c needs, as a shell reads them.
#define NEEDED "-Iinc -DX=\\\"a\\ b\\\""

// The result of the latest load, and the edits for the next one, which clears them.
extern Compdb loaded;
extern CompdbEdits edits;

// Writes the project, and makes its root the current folder.
int fixture_setup(void **state);

const char *rooted(const char *text);
const char *format(const char *pattern, ...) __attribute__((format(printf, 1, 2)));

// A JSON object with the root as its directory.
const char *entry(const char *file, const char *command);

bool load_path(const char *path);
bool load_json(const char *json);
bool load_files(const char *files, const char *flags); // words separated by spaces
const CompileCommand *load_command(const char *file, const char *command);

// The diagnostics of the latest load.
const char *messages(void);

// The arguments with spaces between them, less those that every command has.
const char *arguments_of(const CompileCommand *command);

// What libclang says when it parses with the command; "" if it has no complaint.
const char *complaints(const CompileCommand *command);

// The database, or the command for src/a.c, gives one unit with the arguments of the clean one.
void assert_clean_json(const char *json);
void assert_clean_command(const char *command);

// The source parses under the command, which compiles the file `name`.
void assert_parses(const char *name, const char *source, const char *command);

void assert_contains(const char *text, const char *part);

#endif
