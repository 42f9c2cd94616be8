// A state file's directory, and the blobs that it lists, whose bytes follow it in that order.
#ifndef FLOWLOG_STATE_DIRECTORY_H
#define FLOWLOG_STATE_DIRECTORY_H

#include "state/blob.h"

typedef struct Directory {
    Text text;
    VEC(Blob) blobs;
} Directory;

typedef struct DirectoryReader {
    ByteReader text;
    ByteReader contents;
    VEC(Blob) blobs; // those read so far
} DirectoryReader;

void directory_put_blob(Directory *directory, Blob blob);
Blob directory_get_blob(DirectoryReader *reader);

#endif
