// The report on where a run spent its time and memory.
#ifndef FLOWLOG_EVAL_PROFILE_H
#define FLOWLOG_EVAL_PROFILE_H

#include "eval/database.h"

void profile_write(const Database *database, Text *out);

#endif
