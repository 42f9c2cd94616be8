// Models of the library, and functions that have none.
#define _GNU_SOURCE
#include "show.h"

#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <time.h>
#include <unistd.h>

static int order(const void *left, const void *right) {
    return left != right;
}

static void searches(void) {
    hsearch((ENTRY){"key", &a}, ENTER);
    show(hsearch((ENTRY){"key"}, FIND)->data); // points to: a
    int *key = &b, *table[2];
    size_t count = 0;
    lsearch(&key, table, &count, sizeof key, order); // calls: order
    show(table[0]);                                  // points to: b
}

static void models(void) {
    char line[64], *end, *rest, *printed;
    show(strchr(strcpy(line, "x"), 'x')); // points to: line
    strtol(line, &end, 10);
    show(end); // points to: line
    strtok_r(line, " ", &rest);
    show(strtok_r(0, " ", &rest)); // points to: line
    strtok(line, " ");
    show(strtok(0, " "));                // points to: line
    show(strdup(line));                  // object: A; points to: A
    show(getenv("HOME"));                // points to: getenv()
    show(gmtime(&(time_t){0})->tm_zone); // points to: (library)
    asprintf(&printed, "x");             // object: B
    show(printed);                       // points to: B
    show(alloca(8));                     // object: C; points to: C
    void *root = 0;
    tsearch(&a, &root, order);
    show(*(int **)tfind(&b, &root, order)); // points to: a
}

static void through_the_kernel(void) {
    struct epoll_event sent = {.data.ptr = &b}, received[4];
    epoll_ctl(0, EPOLL_CTL_ADD, 0, &sent);
    epoll_wait(0, received, 4, 0);
    show(received[maybe].data.ptr); // points to: b
    int *in = &c, *out;
    write(1, &in, sizeof in);
    read(0, &out, sizeof out);
    show(out); // points to: c
}

struct job {
    int id;
    void (*run)(struct job *);
};

struct hooks {
    int version;
    void (*notify)(void);
};

void *unknown_result(void);
void unknown_out(int **out, int *const *in);
void unknown_keep(void *data);
void unknown_each(void (*visit)(void *), void *data);
void unknown_register(const struct hooks *hooks);
extern char *unknown_global;

static void run(struct job *job) {
    (void)job;
}

static void visit(void *data) {
    show(data); // points to: d, (unknown)
}

static void notify(void) {
}

struct timer {
    double delay;
    struct job *job;
};

void unknown_start(struct timer *timer, void (*expired)(struct timer *));

static void expired(struct timer *timer) {
    show(timer->job); // points to: waiting, ...
}

static void unknown_code(void) {
    struct job waiting = {0};
    struct timer timer = {0, &waiting};
    unknown_start(&timer, expired); // calls: expired
    int *out = 0, *in = &a;
    show(unknown_result()); // points to: (unknown)
    show(unknown_global);   // points to: (library)
    unknown_out(&out, &in);
    show(out); // points to: (unknown)
    show(in);  // points to: a
    struct job job = {0, run};
    unknown_keep(&job);
    ((struct job *)unknown_result())->run(0); // calls: run
    unknown_each(visit, &d);                  // calls: visit
    static const struct hooks hooks = {1, notify};
    unknown_register(&hooks); // calls: notify
}

int main(int count, char **arguments) {
    show(arguments[count]); // points to: (library)
    models(), searches(), through_the_kernel(), unknown_code();
}
