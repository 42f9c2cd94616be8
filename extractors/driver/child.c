#include "driver/child.h"

#include "base/file.h"
#include "base/memory.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdint.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    STACK_BYTES = 1 << 29, // address space only, until it is used
    GUARD_BYTES = 1 << 20, // below the stack; more than any frame takes
    SIGNAL_STACK_BYTES = 1 << 16,
    EXIT_NO_MEMORY = 12,
    EXIT_NO_STACK = 13
};

// A signal handler has no context, and a process is only one child.
static uintptr_t stack_end;
static struct sigaction earlier_fault_handler;

typedef struct Child {
    const Jobs *jobs;
    int socket;
    size_t job;
} Child;

bool read_all(int socket, void *bytes, size_t length) {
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

static void on_fault(int number, siginfo_t *fault, void *registers) {
    (void)registers;
    uintptr_t address = (uintptr_t)fault->si_addr;
    if (fault->si_code > 0 && address < stack_end && address >= stack_end - GUARD_BYTES) {
        _exit(EXIT_NO_STACK);
    }
    sigaction(number, &earlier_fault_handler, NULL);
    if (fault->si_code <= 0) {
        raise(number); // it was sent, so it will not come again by itself
    }
}

// Tells the end of this thread's stack from a crash.
static void watch_stack(void) {
    static char signal_stack[SIGNAL_STACK_BYTES];
    pthread_attr_t attributes;
    if (pthread_getattr_np(pthread_self(), &attributes) != 0) {
        return;
    }
    void *lowest = NULL;
    size_t size = 0;
    pthread_attr_getstack(&attributes, &lowest, &size);
    pthread_attr_destroy(&attributes);
    stack_end = (uintptr_t)lowest;
    sigaltstack(&(stack_t){.ss_sp = signal_stack, .ss_size = sizeof signal_stack}, NULL);
    struct sigaction action = {.sa_sigaction = on_fault, .sa_flags = SA_SIGINFO | SA_ONSTACK};
    sigaction(SIGSEGV, &action, &earlier_fault_handler);
}

static void *serve(void *context) {
    Child *child = context;
    watch_stack();
    while (read_all(child->socket, &child->job, sizeof child->job)) {
        Heap *heap = heap_create();
        if (!heap || !heap_run(heap, do_job, child)) {
            _exit(EXIT_NO_MEMORY);
        }
        heap_destroy(heap);
    }
    _exit(0);
}

_Noreturn void child_serve(const Jobs *jobs, int socket, pid_t parent) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent) {
        _exit(1);
    }
    dup2(STDERR_FILENO, STDOUT_FILENO); // whatever a job prints is no part of the results
    signal(SIGALRM, SIG_DFL);
    signal(SIGPROF, SIG_DFL);

    Child child = {jobs, socket, 0};
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    pthread_attr_setguardsize(&attributes, GUARD_BYTES);
    if (pthread_create(&thread, &attributes, serve, &child) == 0) {
        pthread_join(thread, NULL);
    }
    serve(&child);
    _exit(0);
}

void child_describe_mishap(const Jobs *jobs, size_t job, int status, Text *out) {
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
    } else if (WEXITSTATUS(status) == EXIT_NO_STACK) {
        text_format(out, "met code that is nested too deeply: the limit is %d MB of stack",
                    STACK_BYTES >> 20);
    } else {
        text_format(out, "exited with status %d", WEXITSTATUS(status));
    }
}
