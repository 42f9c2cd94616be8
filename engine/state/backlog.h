// Tables that wait to be archived. Threads can share the work on many better than that on one.
#ifndef FLOWLOG_STATE_BACKLOG_H
#define FLOWLOG_STATE_BACKLOG_H

#include "state/archive.h"

// A zeroed Backlog is empty.
typedef struct Backlog {
    VEC(Filing) filings;
    size_t rows;
} Backlog;

// Takes the table over. The archive is of no use until backlog_clear().
void backlog_add(Backlog *backlog, Filing filing);

// Archives all the tables, and destroys them.
void backlog_clear(Backlog *backlog);

#endif
