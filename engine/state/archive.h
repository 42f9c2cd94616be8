// The tuples of a relation as sorted, compressed pages, of which only those in use are expanded.
//
// A copy shares its pages with the original until one of the two changes them. So keeping an old
// version is cheap, and comparing two costs what they differ in. The tables that go in and come out
// have the archive's layout.
#ifndef FLOWLOG_STATE_ARCHIVE_H
#define FLOWLOG_STATE_ARCHIVE_H

#include "state/compression.h"

typedef struct Archive {
    Shape shape;
    Pages pages; // none of them empty
    uint64_t rows;
    uint64_t tuples;
} Archive;

static inline Archive archive_empty(Shape shape) {
    return (Archive){.shape = shape};
}

// Sorts the table, and gives its rows to an empty archive. Rows that repeat a key must have no
// large owned set.
void archive_fill(Archive *archive, Table *table);

// The same in two steps, after which the archive is of use once the compression has ended. Any
// thread can take the first, with a compression of its own. It sorts the table, and returns false
// if it has left the rest to the second.
bool archive_try_draft(Archive *archive, Table *table, Compression *compression);
void archive_draft(Archive *archive, Table *table, Compression *compression);

// Trades the large sets of the rows from `first` on, which are shared, for tickets. That saves
// memory in a table that is only waiting for archive_fill().
void archive_stow(Vault *vault, Table *table, size_t first);

// Sets the numbers of rows and tuples from the pages.
void archive_count(Archive *archive);

Archive archive_copy(const Archive *archive);

// Leaves the archive empty.
void archive_clear(Archive *archive);

// An empty table for the archive's rows.
Table *archive_table(const Archive *archive);

// The table's keys may repeat.
void archive_add(Archive *archive, const Table *table);
void archive_remove(Archive *archive, const Table *table);

// Fills two empty archives with what only the newer one has, and with what only the older one has.
void archive_compare(const Archive *older, const Archive *newer, Archive *added, Archive *removed);

// Appends every row, with its set shared.
void archive_to_table(const Archive *archive, Table *table);

// Visits each tuple until the visitor returns false. Pages that were not in use stay compressed.
void archive_scan(const Archive *archive, bool (*visit)(void *context, const uint32_t *tuple),
                  void *context);

// The pages must have blobs. Loading fills an empty archive.
void archive_save(const Archive *archive, Directory *directory);
void archive_load(Archive *archive, DirectoryReader *reader);

// A place among the rows, good until the archive changes.
typedef struct Cursor {
    const Archive *archive;
    size_t page;
    size_t row;
} Cursor;

// The first row whose key is not below one that starts with these `width` words.
Cursor archive_seek(const Archive *archive, const uint32_t *key, uint32_t width);

// Returns the cursor's row and moves on, or returns NULL unless that row starts with the words.
const uint32_t *cursor_take(Cursor *cursor, const uint32_t *key, uint32_t width);

// The first page that could have a key that starts with these words.
size_t archive_find_page(const Archive *archive, const uint32_t *key, uint32_t width);

// The set of a whole key.
Set archive_get(const Archive *archive, const uint32_t *key);

// The number of a page's rows that are below a key that starts with these words.
size_t rows_below(const Table *rows, const uint32_t *key, uint32_t width);

#endif
