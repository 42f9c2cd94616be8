// The hashes of files' contents, without reading the files that are known not to have changed.
//
// A file's stamp is its size, inode, and times of modification and of status change. Any write
// moves the last, which no program can set back. But the clock behind it is coarse, so a stamp
// counts only if it was already some seconds old when the file was read.
#ifndef FLOWLOG_FACTDB_STAMPS_H
#define FLOWLOG_FACTDB_STAMPS_H

#include "base/bytes.h"
#include "base/interner.h"

#include <time.h>

// The hash of a file that does not exist. A folder, or what cannot be read, counts as empty.
#define MISSING_FILE ((XXH128_hash_t){0, 0})

// A path that ends with a slash stands for where that link leads, and has this hash.
XXH128_hash_t hash_of_link(const char *path, const char *root);

typedef struct StampedFile {
    XXH128_hash_t hash;
    uint64_t stamp;   // under which the file has that hash; 0 for none
    bool is_checked;  // in this run; each file is looked at once
    bool has_changed; // the check found another hash than the loaded one
} StampedFile;

typedef struct Stamps {
    const char *root; // where relative paths start
    time_t start;
    Interner paths;
    VEC(StampedFile) files; // by path
    bool has_news;          // something differs from what was loaded
    Text path;
} Stamps;

void stamps_start(Stamps *stamps, const char *root);

// The file's number.
uint32_t stamps_add(Stamps *stamps, const char *path);

// Looks at the file, unless this run has. The pointer is good until the next stamps_add().
const StampedFile *stamps_check(Stamps *stamps, uint32_t file);

// Has the next check look again, at a file that this run has written.
void stamps_forget(Stamps *stamps, uint32_t file);

void stamps_put(const Stamps *stamps, uint32_t file, Text *out);

// Adds a file that was put. It must be new.
void stamps_get(Stamps *stamps, ByteReader *reader);

void stamps_free(Stamps *stamps);

#endif
