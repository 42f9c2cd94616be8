// Chooses the column that a derived relation keeps as sets.
#ifndef FLOWLOG_PLAN_SET_COLUMN_H
#define FLOWLOG_PLAN_SET_COLUMN_H

#include "front/program.h"
#include "store/extent.h"

// Sets `columns[relation]` for each relation of the stratum. The best column is one whose values
// its rules pass from the sets of a body atom to the head untouched. `extents` is indexed by
// relation, and is complete for the earlier strata.
void choose_set_columns(const Program *program, const Stratum *stratum, Extent *const *extents,
                        uint32_t *columns);

#endif
