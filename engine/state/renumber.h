// Drops the symbols and records that a loaded state no longer uses.
//
// That changes ids, so it can only be done before the engine's user has seen any.
#ifndef FLOWLOG_STATE_RENUMBER_H
#define FLOWLOG_STATE_RENUMBER_H

#include "state/state.h"

// Adds the values of the state's dictionary to those of its program. If the dictionary has grown
// much since it was last swept, only those in use are added, and the archives are written anew.
// Returns false if the state is damaged.
bool state_restore_values(State *state);

#endif
