// A state file's directory, and the blobs that it lists.
#ifndef FLOWLOG_STATE_DIRECTORY_H
#define FLOWLOG_STATE_DIRECTORY_H

#include "state/blob.h"

#include <stddef.h>

typedef struct Directory {
    Text text;
    VEC(Blob) blobs;
} Directory;

// A new blob follows the one before it in its own edition (edition.h). The place of any other is
// its distance from the end of the previous such blob, or from the start of the file.
enum {
    PLACE_OF_NEW_BLOB = 0
};

static inline uint64_t place_encode(ptrdiff_t distance) {
    return distance < 0 ? 2 * (uint64_t)-distance : 2 * (uint64_t)distance + 1;
}

typedef struct DirectoryReader {
    ByteReader text;
    ByteReader places;
    ByteReader contents; // the new blobs that are yet to be read
    ByteReader earlier;  // the file before those
    size_t position;     // in that, after the last blob that was found there
    VEC(Blob) blobs;     // those read so far
} DirectoryReader;

void directory_put_blob(Directory *directory, Blob blob);
Blob directory_get_blob(DirectoryReader *reader);

#endif
