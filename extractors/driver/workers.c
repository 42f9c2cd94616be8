#include "driver/workers.h"

#include "base/file.h"
#include "base/memory.h"

#include <errno.h>
#include <malloc.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdint.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    STACK_BYTES = 1 << 29, // address space only, until it is used
    EXIT_NO_MEMORY = 12
};

// A child reads a job's number from its socket, and answers with a length and the reply.
typedef struct Worker {
    pid_t process; // 0 if it is not running
    int socket;
    size_t job;
} Worker;

typedef struct Child {
    const Jobs *jobs;
    int socket;
    size_t job;
} Child;

static bool read_all(int socket, void *bytes, size_t length) {
    for (size_t done = 0; done < length;) {
        ssize_t count = read(socket, (char *)bytes + done, length - done);
        if (count == 0 || (count < 0 && errno != EINTR)) {
            return false;
        }
        done += count > 0 ? (size_t)count : 0;
    }
    return true;
}

static unsigned processor_seconds(const Jobs *jobs, size_t job) {
    return jobs->processor_seconds ? jobs->processor_seconds(jobs->context, job) : 0;
}

// Zero lifts a limit.
static void set_limits(unsigned seconds, unsigned on_processor) {
    alarm(seconds);
    setitimer(ITIMER_PROF, &(struct itimerval){.it_value.tv_sec = on_processor}, NULL);
}

static void do_job(void *context) {
    const Child *child = context;
    Text reply = {0};
    set_limits(child->jobs->seconds_allowed, processor_seconds(child->jobs, child->job));
    child->jobs->work(child->jobs->context, child->job, &reply);
    set_limits(0, 0);
    if (file_write_all(child->socket, &reply.length, sizeof reply.length) != 0 ||
        file_write_all(child->socket, reply.bytes, reply.length) != 0) {
        _exit(1);
    }
}

static void *serve(void *context) {
    Child *child = context;
    while (read_all(child->socket, &child->job, sizeof child->job)) {
        Heap *heap = heap_create();
        if (!heap || !heap_run(heap, do_job, child)) {
            _exit(EXIT_NO_MEMORY);
        }
        heap_destroy(heap);
    }
    _exit(0);
}

static _Noreturn void become_child(const Jobs *jobs, int socket, pid_t parent) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent) {
        _exit(1);
    }
    dup2(STDERR_FILENO, STDOUT_FILENO); // whatever a job prints is no part of the results
    signal(SIGALRM, SIG_DFL);
    signal(SIGPROF, SIG_DFL);

    // Each job frees most of what it took. Keeping that saves the next job its page faults.
    mallopt(M_ARENA_MAX, 1);
    mallopt(M_TRIM_THRESHOLD, 1 << 28);
    mallopt(M_MMAP_THRESHOLD, 1 << 24);

    Child child = {jobs, socket, 0};
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    if (pthread_create(&thread, &attributes, serve, &child) == 0) {
        pthread_join(thread, NULL);
    }
    serve(&child);
    _exit(0);
}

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
        become_child(jobs, sockets[1], parent);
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

static void describe_mishap(const Jobs *jobs, size_t job, int status, Text *out) {
    const char *explained =
        WIFSIGNALED(status) && jobs->explain_signal ? jobs->explain_signal(WTERMSIG(status)) : NULL;
    if (explained) {
        text_add(out, explained);
    } else if (WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM) {
        text_format(out, "did not finish in %u seconds", jobs->seconds_allowed);
    } else if (WIFSIGNALED(status) && WTERMSIG(status) == SIGPROF) {
        text_format(out, "did not finish in %u seconds of processor time",
                    processor_seconds(jobs, job));
    } else if (WIFSIGNALED(status)) {
        text_format(out, "crashed (%s)", strsignal(WTERMSIG(status)));
    } else if (WEXITSTATUS(status) == EXIT_NO_MEMORY) {
        text_add(out, "ran out of memory");
    } else {
        text_format(out, "exited with status %d", WEXITSTATUS(status));
    }
}

static void assign(Worker *worker, size_t job) {
    // If the child is gone, collecting the reply finds out.
    worker->job = job;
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
        describe_mishap(jobs, job, stop(worker), &text);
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
    start_idle(jobs, workers, count, &next, &error);
    bool goes_on = !jobs->meanwhile || jobs->meanwhile(jobs->context);
    while (goes_on && start_idle(jobs, workers, count, &next, &error) > 0) {
        for (size_t i = 0; i < count; i++) {
            polls[i] = (struct pollfd){workers[i].process ? workers[i].socket : -1, POLLIN, 0};
        }
        int ready = poll(polls, count, -1);
        if (ready < 0 && jobs->interrupted) {
            jobs->interrupted(jobs->context);
        }
        for (size_t i = 0; ready > 0 && i < count; i++) {
            if (polls[i].revents) {
                collect(jobs, &workers[i], &next);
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
