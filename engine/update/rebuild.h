// Computes a stratum with the evaluator of batch runs, and archives the result.
//
// The evaluator's copy of a relation lasts until rebuild_release(), for the strata after it.
// Histories go through the revision's backlog, and so does that copy in the first commit.
#ifndef FLOWLOG_UPDATE_REBUILD_H
#define FLOWLOG_UPDATE_REBUILD_H

#include "update/change.h"

// Replaces the stratum's relations and histories, and its record. A relation keeps its layout if it
// had tuples before the commit.
void rebuild_stratum(Database *database, Revision *revision, uint32_t index);

// Completes a stratum whose repair has left it with a part of its tuples, and their history. It
// takes over the tables of pending tuples (eval/fixpoint.h).
void rebuild_rest(Database *database, Revision *revision, uint32_t index, Table *const *pending);

void rebuild_release(Database *database, Revision *revision, uint32_t relation);

#endif
