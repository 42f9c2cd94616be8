// What the commit that is under way, or else the latest, has done to each relation.
#ifndef FLOWLOG_UPDATE_CHANGE_H
#define FLOWLOG_UPDATE_CHANGE_H

#include "state/backlog.h"
#include "state/state.h"
#include "update/inquiry.h"

// A zeroed Change stands for none.
typedef struct Change {
    bool is_open;
    bool is_compared; // so `added` and `removed` are final
    bool is_unknown;  // they are empty, whatever has changed
    Archive before;
    Archive added;
    Archive removed;
} Change;

typedef struct Revision {
    State state;
    Change *changes;
    // Not until the first commit has ended. That one reads no archive, so it fills them only when
    // it is done with their tables.
    bool has_results;
    // A relation that is replaced need not be compared if more rows than this differ.
    uint64_t most_differences;
    Backlog backlog;
} Revision;

// Call the first before the relation is changed, and the second afterwards.
void change_begin(Revision *revision, uint32_t relation);
void change_end(Revision *revision, uint32_t relation);

// Between the two, gives the relation the rows of the table, which is sorted for that.
void change_replace(Revision *revision, uint32_t relation, Table *table);

// Between the two, says that nobody will ask what has changed.
void change_forgo(Revision *revision, uint32_t relation);

void change_clear(Change *change);

static inline bool change_is_empty(const Change *change) {
    return !change->is_unknown && change->added.rows + change->removed.rows == 0;
}

// The relations as they were before the commit, and as they are now.
View view_before(const Revision *revision);
View view_now(const Revision *revision);

#endif
