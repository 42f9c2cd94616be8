// What the stages of the front end share while one program loads: memory, names and error reports.
#ifndef FLOWLOG_FRONT_LOADER_H
#define FLOWLOG_FRONT_LOADER_H

#include "base/interner.h"
#include "base/map.h"
#include "front/front.h"
#include "front/suggestion.h"

// Past a limit, a program is refused. They bound the time, memory and stack that loading takes.
enum {
    MAX_NESTING = 500,
    MAX_INCLUDE_DEPTH = 200,
    MAX_INCLUDES = 20000,
    MAX_TOKENS = 20000000,
    MAX_MACRO_TOKENS = 5000000,
    MAX_COMPONENT_DEPTH = 100,
    MAX_INSTANCE_ITEMS = 1000000,
    MAX_TYPES = 10000,
    MAX_ALTERNATIVES = 4096,
    MAX_LITERALS = 1000,
    MAX_AGGREGATES = 100,
    MAX_ERRORS = 20
};

typedef struct SourceFile {
    const char *name;
    const char *text;
    size_t length;
} SourceFile;

typedef struct Loader {
    const LoadOptions *options;
    Program *program;
    Values *values;
    Diagnostics *diagnostics;
    size_t error_count; // repeats too, which are not reported
    VEC(SourceFile) files;
    Interner names;
    Arena arena; // lives until the program is loaded
} Loader;

// Equal texts give the same pointer, so names are compared, and used as keys, by address.
const char *loader_name(Loader *loader, const char *bytes, size_t length);
const char *loader_string(Loader *loader, const char *string);
const char *loader_join(Loader *loader, const char *prefix, const char *name);

static inline uint64_t name_key(const char *name) {
    return (uintptr_t)name;
}

// These quote the source line, and drop a message that was already given at the same place.
// loader_error() returns false.
__attribute__((format(printf, 3, 4))) bool loader_error(Loader *loader, Place place,
                                                        const char *format, ...);
__attribute__((format(printf, 3, 4))) void loader_warning(Loader *loader, Place place,
                                                          const char *format, ...);

// Reports a second definition of a name, and where the first one is.
bool loader_redefinition(Loader *loader, Place place, const char *name, Place first);

static inline bool loader_gave_up(const Loader *loader) {
    return loader->diagnostics->error_count > MAX_ERRORS;
}

#endif
