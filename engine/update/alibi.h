// Finds the suspects that a rule derives from tuples that arrived before they did.
//
// A history has many rows for one key. So the rule is sliced on the relations as they are, and only
// the keys that are left are looked up in the histories.
#ifndef FLOWLOG_UPDATE_ALIBI_H
#define FLOWLOG_UPDATE_ALIBI_H

#include "update/change.h"

// Fills `cleared`, which has the layout of the suspects. They are tuples of the rule's head.
void find_alibis(Workshop *workshop, const Revision *revision, const Rule *rule,
                 const Archive *suspects, Table *cleared);

#endif
