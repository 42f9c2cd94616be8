// Indirect calls, and the functions that the library calls back.
#include "show.h"

#include <pthread.h>
#include <signal.h>
#include <stdlib.h>

static int one(int *p) {
    return *p;
}

static int two(int *p) {
    return *p + 1;
}

static void none(void) {
}

static int sum(int *p, int *q) {
    return *p + *q;
}

struct operations {
    const char *name;
    int (*open)(int *);
    int (*close)(int *);
};

static int (*choose(void))(int *) {
    return maybe ? one : two;
}

static void apply(int function(int *)) {
    (**function)(&a); // calls: two
}

static void pointers(void) {
    static const struct operations table = {"table", one, two};
    const struct operations *operations = &table;
    operations->close(&a); // calls: two
    choose()(&a);          // calls: one, two
    apply(two);
    (*one)(&a); // calls: nothing
    void *(*allocate)(size_t) = malloc;
    allocate(1); // calls: malloc
}

static void casts(void) {
    void *registry[] = {(void *)one, (void *)none, (void *)sum};
    ((int (*)(int *))registry[maybe])(&a); // calls: one, none
    void (*extra)(int *, void *) = (void (*)(int *, void *))two;
    extra(&a, 0); // calls: two
    void (*generic)(void) = (void (*)(void))sum;
    ((int (*)(int *, int *))generic)(&a, &b); // calls: sum
    int (*unprototyped)() = sum;
    unprototyped(&a, &b); // calls: sum
    union {
        int (*with_one)(int *);
        int (*with_two)(int *, int *);
    } arms[] = {{.with_one = two}, {.with_two = sum}};
    arms[maybe].with_one(&a); // calls: two
}

struct file;
struct socket;

static void close_file(struct file *file) {
    (void)file;
}

static void close_socket(struct socket *socket) {
    (void)socket;
}

struct file_operations {
    long id;
    void (*close)(struct file *);
};

struct any_operations {
    long id;
    void (*close)(char *);
};

static void parameter_types(void) {
    struct {
        void (*close)(struct socket *);
    } socket_operations = {close_socket};
    struct {
        void (*close)(struct file *);
    } file_operations = {close_file}, *either;
    void *mixed = maybe ? (void *)&socket_operations : &file_operations;
    either = mixed;
    either->close(0); // calls: close_file
    struct file_operations typed = {0, close_file};
    ((struct any_operations *)&typed)->close(0); // calls: close_file
    void (*loaded)(struct socket *, int);
    *(void **)&loaded = (void *)close_socket;
    loaded(0, 0); // calls: close_socket
}

static int compare(const void *left, const void *right) {
    show(left);                 // points to: items
    show(*(int *const *)right); // points to: a, b
    return 0;
}

static void *thread(void *argument) {
    show(argument); // points to: c
    return &d;
}

static void destroy(void *data) {
    show(data); // points to: a
}

static void on_signal(int number) {
    (void)number;
}

static void on_signal_information(int number, siginfo_t *information, void *context) {
    (void)number, (void)information, (void)context;
}

static void callbacks(void) {
    int *items[] = {&a, &b};
    qsort(items, 2, sizeof *items, compare); // calls: compare
    atexit(none);                            // calls: none
    signal(SIGINT, on_signal);               // calls: on_signal
    struct sigaction action = {.sa_sigaction = on_signal_information};
    sigaction(SIGTERM, &action, 0); // calls: on_signal_information
    pthread_t id;
    void *result;
    pthread_create(&id, 0, thread, &c); // calls: thread
    pthread_join(id, &result);
    show(result); // points to: d
    pthread_key_t key;
    pthread_key_create(&key, destroy); // calls: destroy
    pthread_setspecific(key, &a);
    show(pthread_getspecific(key)); // points to: a
}

int main(void) {
    pointers(), casts(), parameter_types(), callbacks();
}
