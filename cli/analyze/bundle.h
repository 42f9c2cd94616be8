// The files of analyses/, built into the program. The build generates their definition.
#ifndef FLOWLOG_ANALYZE_BUNDLE_H
#define FLOWLOG_ANALYZE_BUNDLE_H

typedef struct BundledFile {
    const char *name; // as #include knows it, such as "flowlog/schema.dl"
    const char *text;
} BundledFile;

// Ends with an entry whose name is NULL.
extern const BundledFile bundled_files[];

#endif
