#include "base/pool.h"

#include "base/memory.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdint.h>

enum {
    MOST_THREADS = 256,
    // Batches come in quick succession, and waking a sleeper costs as much as this many polls.
    POLLS_BEFORE_SLEEP = 1500
};

typedef struct Member {
    Pool *pool;
    unsigned number;
    pthread_t thread;
} Member;

struct Pool {
    Heap *heap;
    unsigned size;
    unsigned started; // members 1 to `started` have a thread
    bool launched;

    pthread_mutex_t lock;
    pthread_cond_t opened;
    pthread_cond_t drained;
    // These change under the lock. Only members that join an open batch are waited for, so a
    // thread that the system has put aside delays nobody.
    atomic_uint_fast64_t batch;
    atomic_uint joined;
    bool open;
    bool closing;

    PoolTask *task;
    void *context;
    size_t count;
    atomic_size_t next;
    atomic_bool failed;

    Member members[];
};

static void relax(void) {
#ifdef __x86_64__
    __builtin_ia32_pause();
#endif
}

static void take_tasks(void *context) {
    Member *member = context;
    Pool *pool = member->pool;
    for (size_t task; (task = atomic_fetch_add(&pool->next, 1)) < pool->count;) {
        pool->task(pool->context, task, member->number);
    }
}

static void work(Member *member) {
    Pool *pool = member->pool;
    if (!heap_run(pool->heap, take_tasks, member)) {
        pool->failed = true;
        pool->next = pool->count;
    }
}

static void *serve(void *context) {
    Member *member = context;
    Pool *pool = member->pool;
    for (uint64_t seen = 0;;) {
        for (int poll = 0; poll < POLLS_BEFORE_SLEEP && pool->batch == seen; poll++) {
            relax();
        }
        pthread_mutex_lock(&pool->lock);
        while (pool->batch == seen) {
            pthread_cond_wait(&pool->opened, &pool->lock);
        }
        seen = pool->batch;
        bool closing = pool->closing;
        bool joins = pool->open;
        pool->joined += joins;
        pthread_mutex_unlock(&pool->lock);
        if (closing) {
            return NULL;
        }
        if (joins) {
            work(member);
            pthread_mutex_lock(&pool->lock);
            pool->joined--;
            pthread_cond_signal(&pool->drained);
            pthread_mutex_unlock(&pool->lock);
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
    pthread_mutex_init(&pool->lock, NULL);
    pthread_cond_init(&pool->opened, NULL);
    pthread_cond_init(&pool->drained, NULL);
    for (unsigned i = 0; i < size; i++) {
        pool->members[i] = (Member){.pool = pool, .number = i};
    }
    return pool;
}

static void launch(Pool *pool) {
    pool->launched = true;
    while (pool->started + 1 < pool->size) {
        Member *member = &pool->members[pool->started + 1];
        if (pthread_create(&member->thread, NULL, serve, member) != 0) {
            return;
        }
        pool->started++;
    }
}

static void announce(Pool *pool, bool *reason) {
    pthread_mutex_lock(&pool->lock);
    *reason = true;
    pool->batch++;
    pthread_cond_broadcast(&pool->opened);
    pthread_mutex_unlock(&pool->lock);
}

void pool_destroy(Pool *pool) {
    if (!pool) {
        return;
    }
    announce(pool, &pool->closing);
    for (unsigned i = 1; i <= pool->started; i++) {
        pthread_join(pool->members[i].thread, NULL);
    }
    pthread_cond_destroy(&pool->drained);
    pthread_cond_destroy(&pool->opened);
    pthread_mutex_destroy(&pool->lock);
    mem_free(pool);
}

unsigned pool_size(const Pool *pool) {
    return pool ? pool->size : 1;
}

static void await_members(Pool *pool) {
    for (int poll = 0; poll < POLLS_BEFORE_SLEEP && pool->joined; poll++) {
        relax();
    }
    pthread_mutex_lock(&pool->lock);
    pool->open = false;
    while (pool->joined) {
        pthread_cond_wait(&pool->drained, &pool->lock);
    }
    pthread_mutex_unlock(&pool->lock);
}

void pool_run(Pool *pool, size_t count, PoolTask *task, void *context) {
    if (count < 2 || pool_size(pool) == 1) {
        for (size_t i = 0; i < count; i++) {
            task(context, i, 0);
        }
        return;
    }
    if (!pool->launched) {
        launch(pool);
    }
    pool->task = task;
    pool->context = context;
    pool->count = count;
    pool->next = 0;
    pool->failed = false;
    announce(pool, &pool->open);
    work(&pool->members[0]);
    await_members(pool);
    if (pool->failed) {
        heap_fail();
    }
}
