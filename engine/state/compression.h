// Pages that get their blobs and filters as the pool's chores.
#ifndef FLOWLOG_STATE_COMPRESSION_H
#define FLOWLOG_STATE_COMPRESSION_H

#include "state/page.h"

typedef struct Compression Compression;

Compression *compression_create(Vault *vault);

// Cuts rows of a sorted table into pages that will have only blobs. The table must stay as it is
// until the end.
void compression_add_rows(Compression *compression, const Table *table, size_t first, size_t end,
                          Pages *pages);

// Takes those of the pages that have no blob.
void compression_add_pages(Compression *compression, const Pages *pages);

// Takes the pages of another that has not started, and frees it.
void compression_absorb(Compression *compression, Compression *other);

void compression_start(Compression *compression);

// Waits for the blobs, and frees the compression.
void compression_end(Compression *compression);

#endif
