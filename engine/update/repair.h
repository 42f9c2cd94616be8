// Updates one stratum from the changes in the strata before it: first retraction, then extension.
#ifndef FLOWLOG_UPDATE_REPAIR_H
#define FLOWLOG_UPDATE_REPAIR_H

#include "update/change.h"
#include "update/twins.h"

// A relation of the stratum.
typedef struct Member {
    const Relation *declared;
    Holding *holding;
    Table *derived;    // by the latest rules, and not yet looked at
    Archive retracted; // so far

    // In the retraction. Both are like the history.
    Archive losses;    // what the previous round took away
    Table *implicated; // what is derived from such losses, with their ranks

    // In the extension.
    Archive delta;    // what the previous round added
    Archive fresh;    // and what this one has
    Archive frontier; // the fresh tuples that the relation's closure rules have not seen
} Member;

typedef struct Repair {
    Workshop *workshop;
    Revision *revision;
    const Program *program;
    const Stratum *stratum;
    Member *members;
    uint32_t *next_rank;
    RuleList retracting; // the rules that the retraction runs
} Repair;

// How far a repair came before its budget was spent.
typedef enum Progress {
    PROGRESS_NONE,    // the relations and their histories are of no use
    PROGRESS_PENDING, // all their tuples are right, and the missing ones follow from pending ones
    PROGRESS_COMPLETE
} Progress;

// With PROGRESS_PENDING, it makes a table of those for each relation.
Progress repair_stratum(Workshop *workshop, Revision *revision, uint32_t stratum, Table **pending);

// The two halves (retraction.c and extension.c), and what they share.

void retract(const Repair *repair);
Progress extend(const Repair *repair);

Member *member_of(const Repair *repair, uint32_t relation);

// Takes the table's tuples out of the relation, and out of its history.
void member_remove(const Member *member, const Table *tuples);

#endif
