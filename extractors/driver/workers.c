#include "driver/workers.h"

#include "base/memory.h"
#include "driver/activity.h"
#include "driver/child.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum {
    MILLISECONDS_BETWEEN_LOOKS = 1000
};

typedef struct Worker {
    pid_t process; // 0 if it is not running
    int socket;
    size_t job;
    uint64_t ticks;           // its processor time when it was last looked at
    unsigned seconds_blocked; // since that has changed
} Worker;

static int start(const Jobs *jobs, Worker *worker) {
    int sockets[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, sockets) != 0) {
        return errno;
    }
    pid_t parent = getpid();
    pid_t process = fork();
    int error = process < 0 ? errno : 0;
    if (process == 0) {
        close(sockets[0]);
        child_serve(jobs, sockets[1], parent);
    }
    close(sockets[1]);
    if (error) {
        close(sockets[0]);
        return error;
    }
    *worker = (Worker){.process = process, .socket = sockets[0]};
    return 0;
}

// Returns the child's wait status.
static int stop(Worker *worker) {
    int status = 0;
    shutdown(worker->socket, SHUT_RDWR); // later children hold copies, so closing would not do
    close(worker->socket);
    while (waitpid(worker->process, &status, 0) < 0 && errno == EINTR) {
    }
    worker->process = 0;
    return status;
}

static bool is_blocked(const Jobs *jobs, const Worker *worker) {
    return jobs->seconds_blocked && worker->seconds_blocked >= jobs->seconds_blocked;
}

// Seconds are counted by looks, so that a pause of the whole command does not count.
static void end_if_blocked(const Jobs *jobs, Worker *worker) {
    Activity activity = activity_of(worker->process);
    bool is_idle = activity.is_asleep && activity.ticks == worker->ticks;
    worker->ticks = activity.ticks;
    worker->seconds_blocked = is_idle ? worker->seconds_blocked + 1 : 0;
    if (is_blocked(jobs, worker)) {
        kill(worker->process, SIGKILL);
    }
}

static bool is_time_to_look(int64_t *last_look) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    int64_t milliseconds = (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
    bool is_time = milliseconds - *last_look >= MILLISECONDS_BETWEEN_LOOKS;
    *last_look = is_time ? milliseconds : *last_look;
    return is_time;
}

static void assign(Worker *worker, size_t job) {
    // If the child is gone, collecting the reply finds out.
    worker->job = job;
    worker->seconds_blocked = 0;
    send(worker->socket, &job, sizeof job, MSG_NOSIGNAL);
}

// Gives the worker its next job before the reply is handled, so that it never waits for that.
static void collect(const Jobs *jobs, Worker *worker, size_t *next) {
    size_t job = worker->job;
    size_t length = 0;
    Text text = {0};
    bool replied = read_all(worker->socket, &length, sizeof length) &&
                   read_all(worker->socket, text_extend(&text, length), length);
    if (!replied) {
        text_truncate(&text, 0);
        int status = stop(worker);
        if (is_blocked(jobs, worker)) {
            text_format(&text, "was blocked for %u seconds, as by a file that is a pipe",
                        jobs->seconds_blocked);
        } else {
            child_describe_mishap(jobs, job, status, &text);
        }
    } else if (*next < jobs->count) {
        assign(worker, (*next)++);
    } else {
        stop(worker);
    }
    jobs->finish(jobs->context, job, replied ? &text : NULL, replied ? NULL : text.bytes);
    text_free(&text);
}

// Gives a job to each worker that is not running. Returns how many are.
static size_t start_idle(const Jobs *jobs, Worker *workers, size_t count, size_t *next,
                         int *error) {
    size_t running = 0;
    for (Worker *worker = workers; worker < workers + count; worker++) {
        if (!worker->process && *next < jobs->count) {
            *error = start(jobs, worker);
            if (!*error) {
                assign(worker, (*next)++);
            }
        }
        running += worker->process != 0;
    }
    return running;
}

int workers_run(const Jobs *jobs) {
    size_t count = jobs->workers < jobs->count ? jobs->workers : jobs->count;
    Worker *workers = mem_zalloc(count, sizeof *workers);
    struct pollfd *polls = mem_zalloc(count, sizeof *polls);
    size_t next = 0;
    int error = 0;
    int64_t last_look = 0;
    start_idle(jobs, workers, count, &next, &error);
    bool goes_on = !jobs->meanwhile || jobs->meanwhile(jobs->context);
    while (goes_on && start_idle(jobs, workers, count, &next, &error) > 0) {
        for (size_t i = 0; i < count; i++) {
            polls[i] = (struct pollfd){workers[i].process ? workers[i].socket : -1, POLLIN, 0};
        }
        int ready = poll(polls, count, MILLISECONDS_BETWEEN_LOOKS);
        if (ready < 0 && jobs->interrupted) {
            jobs->interrupted(jobs->context);
        }
        bool looks = is_time_to_look(&last_look);
        for (size_t i = 0; i < count; i++) {
            if (ready > 0 && polls[i].revents) {
                collect(jobs, &workers[i], &next);
            } else if (looks && workers[i].process && !is_blocked(jobs, &workers[i])) {
                end_if_blocked(jobs, &workers[i]);
            }
        }
    }
    for (size_t i = 0; i < count; i++) {
        if (workers[i].process) {
            kill(workers[i].process, SIGKILL);
            stop(&workers[i]);
        }
    }
    mem_free(workers);
    mem_free(polls);
    return goes_on && next < jobs->count ? error : 0;
}
