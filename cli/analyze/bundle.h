// The files of analyses/, built into the program.
#ifndef FLOWLOG_ANALYZE_BUNDLE_H
#define FLOWLOG_ANALYZE_BUNDLE_H

typedef struct BundledFile {
    const char *name; // as #include knows it, such as "flowlog/schema.dl"
    const char *text;
} BundledFile;

// The build generates this. It ends with an entry whose name is NULL.
extern const BundledFile bundled_files[];

// The names that --analysis takes, each that of a file, and then NULL.
extern const char *const bundled_analyses[];

// The file's text, or NULL.
const char *bundle_find(const char *name);

#endif
