// Tells the strata that can be updated from those whose result depends on the course of their
// evaluation.
#ifndef FLOWLOG_UPDATE_ELIGIBILITY_H
#define FLOWLOG_UPDATE_ELIGIBILITY_H

#include "front/program.h"

// Choice and subsumption cannot be. A recursive minimum or maximum can be if the values that it
// replaces leave no trace: each goes only into a head's, and a better one makes that better.
bool stratum_can_be_updated(const Program *program, const Stratum *stratum);

#endif
