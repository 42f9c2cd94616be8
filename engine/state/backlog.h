// Tables that wait to be archived, which threads do when the evaluation has no work for them.
//
// The tables that have come together are first sorted, and then compressed, as the pool's chores.
#ifndef FLOWLOG_STATE_BACKLOG_H
#define FLOWLOG_STATE_BACKLOG_H

#include "state/archive.h"

// A table, and the empty archive that is to have its rows.
typedef struct Filing {
    Table *table;
    Archive *archive;
    Compression *compression; // from when it is sorted until all are compressed together
    bool is_drafted;
} Filing;

typedef VEC(Filing) Filings;

// A Backlog that has only its vault is empty.
typedef struct Backlog {
    Vault *vault;
    Filings waiting;
    size_t waiting_rows;
    Filings under_way;
    Compression *compression; // NULL while they are being sorted
} Backlog;

// Takes the table over. The archive is of no use until backlog_clear().
void backlog_add(Backlog *backlog, Table *table, Archive *archive);

// Archives all the tables, and destroys them.
void backlog_clear(Backlog *backlog);

#endif
