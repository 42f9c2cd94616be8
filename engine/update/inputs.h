// Gives facts relations of their own, so that an update can tell them from what is derived.
#ifndef FLOWLOG_UPDATE_INPUTS_H
#define FLOWLOG_UPDATE_INPUTS_H

#include "front/program.h"

// Afterwards, a relation has rules, or the rows that the text states, or is a receiver, but only
// one of the three. New relations come after the others, and rules copy their rows.
void program_separate_facts(Program *program);

#endif
