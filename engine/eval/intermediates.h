// The relations that hold the results of subplans. They are numbered after the program's own.
#ifndef FLOWLOG_EVAL_INTERMEDIATES_H
#define FLOWLOG_EVAL_INTERMEDIATES_H

#include "eval/database.h"

#define NO_RELATION UINT32_MAX

typedef enum Lifetime {
    LIFETIME_RUN,   // one run of one rule
    LIFETIME_ROUND, // it reads the current stratum, and is shared
    LIFETIME_STRATA // it reads only earlier strata
} Lifetime;

// Adds an empty relation for the subplan, and makes it the relation of the subplan's head. Unless
// it is for one run, intermediate_find() finds it by the subplan's signature.
uint32_t intermediate_add(Database *database, Subplan *subplan, Lifetime lifetime,
                          uint32_t last_stratum);
uint32_t intermediate_find(const Database *database, const char *signature);

// Empties one that grew too large or too slowly, and marks it so that it is not tried again while
// it lasts.
void intermediate_abandon(Database *database, uint32_t relation);
bool intermediate_is_abandoned(const Database *database, uint32_t relation);

// Drops those whose lifetime ends with the current run, round or stratum, and their rules.
void intermediates_expire(Database *database, Lifetime ended);

// Calls extent_shed() for those that end with the current stratum.
void intermediates_shed(Database *database);

#endif
