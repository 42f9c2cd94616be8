// Applies the guards of a closure (closure_shape.h) to the sets that pass through a key.
#ifndef FLOWLOG_EVAL_GUARD_H
#define FLOWLOG_EVAL_GUARD_H

#include "plan/closure_shape.h"
#include "store/table.h"

typedef struct Guards {
    const GuardShape *shapes;
    uint32_t count;
    const Table *tables[MOST_GUARDS]; // indexed, with the shapes' layouts
    SetBuffer buffers[MOST_GUARDS];
} Guards;

// The values that may leave the key, or else enter it. The result is `set`, or a set of a guard's
// table, or scratch until the next call.
Set guards_apply(Guards *guards, bool is_leaving, const uint32_t *key, Set set);

void guards_free(Guards *guards);

#endif
