// Whole files in and out. Functions that return an int return 0 or an errno value.
#ifndef FLOWLOG_BASE_FILE_H
#define FLOWLOG_BASE_FILE_H

#include "base/diagnostic.h"
#include "base/text.h"

// Replaces `contents` with the file's bytes.
int file_read(const char *path, Text *contents);

// A regular file's bytes, without a copy. Others may replace the file or append to it, but must not
// change those bytes.
typedef struct Mapping {
    const char *bytes;
    size_t length;
    uint64_t device;
    uint64_t inode;
} Mapping;

int file_map(const char *path, Mapping *mapping);

// Leaves the mapping zeroed, and does nothing to such a one. It needs no heap_run().
void file_unmap(Mapping *mapping);

// Reads a file that a person or another tool wrote: a byte-order mark is dropped, and UTF-16
// becomes UTF-8. Line ends stay as they are. A failure is reported as an error at the file.
bool file_read_text(const char *path, Text *contents, Diagnostics *diagnostics);

// Writes to a temporary name and renames it, so that readers see the old file or the new one,
// never a part. A device or a pipe is written in place.
int file_replace(const char *path, const void *bytes, size_t length);

// The same for contents that come in pieces. `fill` returns 0 or an errno value, and must return.
typedef int FileFiller(void *context, int descriptor);
int file_replace_with(const char *path, FileFiller *fill, void *context);

// Appends to the mapped file, if the path is its only name and nobody else has appended to it. If
// it returns false, the file may have got a part of the contents.
bool file_append(const char *path, const Mapping *mapping, FileFiller *fill, void *context);

// Writes all the bytes to an open descriptor.
int file_write_all(int descriptor, const void *bytes, size_t length);

// Creates the folder and its missing parents.
int folder_create(const char *path);

#endif
