// The files of analyses/, built into the program.
#ifndef FLOWLOG_ANALYZE_BUNDLE_H
#define FLOWLOG_ANALYZE_BUNDLE_H

#include "base/diagnostic.h"

typedef struct BundledFile {
    const char *name; // as #include knows it, such as "flowlog/schema.dl"
    const char *text;
} BundledFile;

// The build generates this. It ends with an entry whose name is NULL.
extern const BundledFile bundled_files[];

typedef struct BundledAnalysis {
    const char *name; // as --analysis takes it
    const char *file;
    bool is_default;
} BundledAnalysis;

// This too ends with an entry whose name is NULL.
extern const BundledAnalysis bundled_analyses[];

// Whether the name is "all", that of a bundled analysis, or ends in .dl. If not, it is reported.
bool bundle_check_analysis(const char *name, Place place, Diagnostics *diagnostics);

// The file's text, or NULL.
const char *bundle_find(const char *name);

// Whether the file on the disk is just what the bundled file of that name is.
bool bundle_has_copy(const char *name);

#endif
