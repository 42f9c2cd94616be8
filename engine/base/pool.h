// A team of threads that share out numbered tasks.
//
// The pool belongs to the heap that it was created in, and its tasks run in that heap. One thread
// gives it work at a time, and takes part in that work as worker 0.
#ifndef FLOWLOG_BASE_POOL_H
#define FLOWLOG_BASE_POOL_H

#include <stdbool.h>
#include <stddef.h>

typedef struct Pool Pool;

// No two tasks run at once with the same `worker`, which is below pool_size().
typedef void PoolTask(void *context, size_t task, unsigned worker);

// How many cores this process may run on; at least 1.
unsigned available_cores(void);

// Zero threads stands for the cores available. Threads start when they are first needed; if the
// system refuses some, the others do their share.
Pool *pool_create(unsigned threads);

// Ends the threads. Call it before heap_destroy(), even after a failed allocation. It allocates
// nothing, so it needs no heap_run().
void pool_destroy(Pool *pool);

unsigned pool_size(const Pool *pool);

// Runs tasks 0 to `count` - 1, shared out as by rota.h, and returns when all have ended. If an
// allocation fails in one, the rest are dropped and the caller fails in the same way. Tasks must
// not call pool_run(). A NULL pool runs them all on the calling thread.
void pool_run(Pool *pool, size_t count, PoolTask *task, void *context);

// Chores are tasks that the other threads take up whenever pool_run() has none for them. This
// finishes the earlier ones, and returns without waiting for the new. Their context must not be on
// the stack, which a failed allocation abandons.
void pool_assign_chores(Pool *pool, size_t count, PoolTask *task, void *context);
bool pool_has_chores(const Pool *pool);

// Helps with the chores until all have ended. If an allocation has failed in one, the rest are
// dropped and the caller fails in the same way.
void pool_finish_chores(Pool *pool);

#endif
