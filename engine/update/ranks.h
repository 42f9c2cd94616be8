// Inquiries that carry the ranks of arrivals along (state/state.h), and what their results tell.
#ifndef FLOWLOG_UPDATE_RANKS_H
#define FLOWLOG_UPDATE_RANKS_H

#include "update/inquiry.h"

uint32_t add_rank_variable(Inquiry *inquiry);

// The arguments for a history, from those for its relation and a variable.
Arguments append_rank(Inquiry *inquiry, Arguments arguments, uint32_t rank);

// Tuples of one relation, and when they arrived.
typedef struct Timeline {
    const Archive *tuples;
    const Archive *history;
} Timeline;

// The derivations have the layout of the history, and each has the rank of a premise. Adds to
// `found` those of the tuples that arrived at least `gap` ranks after that. Sorts the derivations.
void find_later_arrivals(Timeline timeline, Table *derivations, uint32_t gap, Table *found);

#endif
