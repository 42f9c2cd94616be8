// The machine that a unit is compiled for: its triple, its -m options, and its system headers.
#ifndef FLOWLOG_COMPDB_TARGET_H
#define FLOWLOG_COMPDB_TARGET_H

#include "compdb/invocation.h"

// The triple that the compiler's name implies, or NULL for this machine's.
const char *target_of_compiler(Arena *arena, const Invocation *invocation);

// Returns the -m option in a form that Clang accepts for the triple (NULL: this machine's), or NULL
// if there is none, or if the option changes neither a macro nor a type.
const char *target_option(Arena *arena, const char *triple, const char *option);

// Adds the options that find the headers which were installed with a cross compiler.
void target_add_toolchain_headers(Arena *arena, const Invocation *invocation, bool with_cxx_library,
                                  StringVec *arguments);

// Adds this machine's C library as the last place to look for a header.
void target_add_host_headers(Arena *arena, StringVec *arguments);

#endif
