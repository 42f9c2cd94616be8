#include "base/pool.h"

#include "base/memory.h"
#include "base/rota.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdint.h>

enum {
    MOST_THREADS = 256,
    // Batches come in quick succession. A sleeper is slow to wake, and may be woken on its
    // waker's core. So a thread polls, and then goes on polling while it offers its core to others.
    POLLS_BEFORE_YIELD = 2000,
    POLLS_BEFORE_SLEEP = 4000,

    // The state has the number of members at work, whether more may join, and the batch's number.
    STATE_WORKERS = 2 * MOST_THREADS - 1,
    STATE_OPEN = 2 * MOST_THREADS,
    STATE_BATCH = 4 * MOST_THREADS
};

typedef struct Member {
    Pool *pool;
    unsigned number;
    pthread_t thread;
    uint64_t chore; // the one that it is doing
} Member;

// The counts run on from one assignment to the next.
typedef struct Chores {
    PoolTask *task;
    void *context;
    uint64_t first;
    atomic_uint_fast64_t assigned;
    atomic_uint_fast64_t taken;
    atomic_uint_fast64_t ended;
    atomic_bool failed;
} Chores;

struct Pool {
    Heap *heap;
    unsigned size;
    unsigned started; // members 1 to `started` have a thread
    bool launched;

    // Only members that join an open batch are waited for, so a thread that the system has put
    // aside delays nobody. While batches follow each other closely, nobody takes the lock.
    atomic_uint_fast64_t state;
    atomic_uint sleepers;
    pthread_mutex_t lock;
    pthread_cond_t changed;

    PoolTask *task; // NULL ends the threads
    void *context;
    Rota *rota;
    atomic_bool failed;

    Chores chores;
    Member members[];
};

static void relax(void) {
#ifdef __x86_64__
    __builtin_ia32_pause();
#endif
}

// Waits until these bits of the word are other than `seen`.
static void await_change(Pool *pool, const atomic_uint_fast64_t *word, uint64_t bits,
                         uint64_t seen) {
    for (int poll = 0; poll < POLLS_BEFORE_SLEEP; poll++) {
        if ((*word & bits) != seen) {
            return;
        }
        if (poll < POLLS_BEFORE_YIELD) {
            relax();
        } else {
            sched_yield();
        }
    }
    pthread_mutex_lock(&pool->lock);
    pool->sleepers++;
    while ((*word & bits) == seen) {
        pthread_cond_wait(&pool->changed, &pool->lock);
    }
    pool->sleepers--;
    pthread_mutex_unlock(&pool->lock);
}

static void wake_sleepers(Pool *pool) {
    if (pool->sleepers > 0) {
        pthread_mutex_lock(&pool->lock);
        pthread_mutex_unlock(&pool->lock);
        pthread_cond_broadcast(&pool->changed);
    }
}

static void take_tasks(void *context) {
    const Member *member = context;
    Pool *pool = member->pool;
    for (size_t task; !pool->failed && rota_take(pool->rota, member->number, &task);) {
        pool->task(pool->context, task, member->number);
    }
}

static void work(Member *member) {
    if (!heap_run(member->pool->heap, take_tasks, member)) {
        member->pool->failed = true;
    }
}

static void do_chore(void *context) {
    const Member *member = context;
    const Chores *chores = &member->pool->chores;
    chores->task(chores->context, member->chore - chores->first, member->number);
}

// Returns false if there was none left to take.
static bool take_chore(Member *member) {
    Chores *chores = &member->pool->chores;
    uint_fast64_t chore = chores->taken;
    do {
        if (chore == chores->assigned) {
            return false;
        }
    } while (!atomic_compare_exchange_weak(&chores->taken, &chore, chore + 1));
    member->chore = chore;
    if (!chores->failed && !heap_run(member->pool->heap, do_chore, member)) {
        chores->failed = true;
    }
    if (++chores->ended == chores->assigned) {
        wake_sleepers(member->pool);
    }
    return true;
}

static void *serve(void *context) {
    Member *member = context;
    Pool *pool = member->pool;
    const uint64_t batch_bits = ~(uint64_t)(STATE_BATCH - 1);
    for (uint_fast64_t state = 0;;) {
        while ((pool->state & batch_bits) == (state & batch_bits) && take_chore(member)) {
        }
        await_change(pool, &pool->state, batch_bits, state & batch_bits);
        state = pool->state;
        while (state & STATE_OPEN &&
               !atomic_compare_exchange_weak(&pool->state, &state, state + 1)) {
        }
        if (!(state & STATE_OPEN)) {
            continue;
        }
        if (!pool->task) {
            return NULL;
        }
        work(member);
        if (!(pool->state-- & STATE_OPEN)) {
            wake_sleepers(pool);
        }
    }
}

unsigned available_cores(void) {
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? (unsigned)CPU_COUNT(&cores) : 1;
}

Pool *pool_create(unsigned threads) {
    unsigned size = threads ? threads : available_cores();
    size = size < MOST_THREADS ? size : MOST_THREADS;
    Pool *pool = mem_zalloc(1, sizeof *pool + size * sizeof(Member));
    pool->heap = heap_current();
    pool->size = size;
    pool->rota = rota_create(size);
    pthread_mutex_init(&pool->lock, NULL);
    pthread_cond_init(&pool->changed, NULL);
    for (unsigned i = 0; i < size; i++) {
        pool->members[i] = (Member){.pool = pool, .number = i};
    }
    return pool;
}

static void launch(Pool *pool) {
    if (pool->launched) {
        return;
    }
    pool->launched = true;
    while (pool->started + 1 < pool->size) {
        Member *member = &pool->members[pool->started + 1];
        if (pthread_create(&member->thread, NULL, serve, member) != 0) {
            return;
        }
        pool->started++;
    }
}

static void open_batch(Pool *pool, PoolTask *task, void *context) {
    pool->task = task;
    pool->context = context;
    pool->failed = false;
    pool->state += STATE_BATCH + STATE_OPEN;
    wake_sleepers(pool);
}

static void close_batch(Pool *pool) {
    pool->state -= STATE_OPEN;
    for (uint64_t workers; (workers = pool->state & STATE_WORKERS) > 0;) {
        await_change(pool, &pool->state, STATE_WORKERS, workers);
    }
}

void pool_destroy(Pool *pool) {
    if (!pool) {
        return;
    }
    open_batch(pool, NULL, NULL);
    for (unsigned i = 1; i <= pool->started; i++) {
        pthread_join(pool->members[i].thread, NULL);
    }
    pthread_cond_destroy(&pool->changed);
    pthread_mutex_destroy(&pool->lock);
    mem_free(pool->rota);
    mem_free(pool);
}

unsigned pool_size(const Pool *pool) {
    return pool ? pool->size : 1;
}

void pool_run(Pool *pool, size_t count, PoolTask *task, void *context) {
    if (count < 2 || pool_size(pool) == 1) {
        for (size_t i = 0; i < count; i++) {
            task(context, i, 0);
        }
        return;
    }
    launch(pool);
    rota_fill(pool->rota, count);
    open_batch(pool, task, context);
    work(&pool->members[0]);
    close_batch(pool);
    if (pool->failed) {
        heap_fail();
    }
}

void pool_assign_chores(Pool *pool, size_t count, PoolTask *task, void *context) {
    if (pool_size(pool) == 1) {
        pool_run(pool, count, task, context);
        return;
    }
    pool_finish_chores(pool);
    launch(pool);
    Chores *chores = &pool->chores;
    chores->task = task;
    chores->context = context;
    chores->first = chores->assigned;
    chores->assigned += count;
    // A batch that never opens gets the members to look up.
    pool->state += STATE_BATCH;
    wake_sleepers(pool);
}

bool pool_has_chores(const Pool *pool) {
    return pool && pool->chores.ended != pool->chores.assigned;
}

void pool_finish_chores(Pool *pool) {
    if (!pool) {
        return;
    }
    Chores *chores = &pool->chores;
    while (take_chore(&pool->members[0])) {
    }
    for (uint64_t ended; (ended = chores->ended) != chores->assigned;) {
        await_change(pool, &chores->ended, UINT64_MAX, ended);
    }
    if (atomic_exchange(&chores->failed, false)) {
        heap_fail();
    }
}
