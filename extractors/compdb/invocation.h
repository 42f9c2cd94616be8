// The compiler's own command line inside an entry: what is left without the shell, the launchers
// and the response files, and what the compiler's name says.
#ifndef FLOWLOG_COMPDB_INVOCATION_H
#define FLOWLOG_COMPDB_INVOCATION_H

#include "compdb/database.h"

typedef enum Driver {
    DRIVER_CC,      // GCC's options; a file's name gives its language
    DRIVER_CXX,     // the same, but C files are C++
    DRIVER_CL,      // Microsoft's options
    DRIVER_INTERNAL // cc1 or clang -cc1, which a driver started
} Driver;

typedef struct Invocation {
    const char *directory;
    const char *file;     // absolute; if it is a symbolic link itself, that link
    const char *compiler; // as written
    const char *prefix;   // "arm-none-eabi" of arm-none-eabi-gcc-12, or NULL
    Driver driver;
    StringVec words;    // those after the compiler; the caller frees the vector
    const char *defect; // why some words are missing, or NULL
    Resolver *resolver;
} Invocation;

Invocation invocation_from_entry(Arena *arena, const Entry *entry);

#endif
