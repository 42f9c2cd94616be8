// Loads libclang when there is something to parse. Loading takes as long as all the rest of a run
// that finds nothing changed.
//
// The build generates libclang_calls.h, which sends each call in clang/ through the table here.
#ifndef FLOWLOG_CLANG_API_LIBCLANG_H
#define FLOWLOG_CLANG_API_LIBCLANG_H

typedef void LibclangFunction(void);

extern LibclangFunction *libclang_functions[];

// The library's file: the one that the build found if it is there, or else the system's choice.
const char *libclang_path(void);

// Returns NULL, or why the library cannot be loaded. Only the first call does anything.
const char *libclang_load(void);

#endif
