// The envelope of the cache's files: what the file is, its version, a checksum, and a zstd frame.
#ifndef FLOWLOG_FACTDB_SEALED_H
#define FLOWLOG_FACTDB_SEALED_H

#include "base/bytes.h"

typedef struct FileKind {
    const char *magic;
    unsigned version;
} FileKind;

// Appends the file that holds `plain`.
void seal(FileKind kind, const Text *plain, Text *out);

// Replaces `plain`. Returns false if the bytes are damaged, or of another kind or version.
bool unseal(FileKind kind, const char *bytes, size_t length, Text *plain);

// The same on the disk. Writing returns 0 or an errno value.
int sealed_write(FileKind kind, const char *path, const Text *plain);
bool sealed_read(FileKind kind, const char *path, Text *plain);

// Whether all was read, and was well formed.
static inline bool reader_is_done(const ByteReader *reader) {
    return !reader->failed && reader->at == reader->end;
}

#endif
