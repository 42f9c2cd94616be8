// Breaks a costly rule into stages, each of which stores its result for the next.
//
// By default a rule runs as one fused pipeline, which stores nothing. A subplan of its join tree
// becomes a stage when it is expected to cost only a part of what the whole rule does, and when it
// then takes no more memory than the rule's relations. The pipeline over the stages is used if it
// is expected to be cheaper. So a wrong guess loses little.
#ifndef FLOWLOG_EVAL_STAGING_H
#define FLOWLOG_EVAL_STAGING_H

#include "eval/database.h"

// Below this many nanoseconds of work, staging is not worth thinking about.
#define STAGING_THRESHOLD 2e6

// Tries the subplans that read only earlier strata, and so are computed once. `stake` is the time
// that the rule has taken and is about to take. Returns the better pipeline, and destroys the
// other.
Pipeline *staging_prejoin(Database *database, Pipeline *fused, double stake);

// These return a pipeline that is good for one run, or NULL if `fused` is as good. The caller then
// ends the lifetime of the run's intermediates.

// Tries the subplans that read the current stratum.
Pipeline *staging_split(Database *database, const Pipeline *fused, double stake);

// Tries sideways information passing: two passes of semijoins over the join graph remove the rows
// that match nothing.
Pipeline *staging_reduce(Database *database, const Pipeline *fused, double stake);

// Stores the result of every join but the last, as if there were no fusion.
Pipeline *staging_unfuse(Database *database, const Pipeline *fused);

#endif
