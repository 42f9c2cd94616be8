// Calls match returns, and stores match loads.
#include <pthread.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct job {
    const char *name;
    const char *command;
    struct job *next;
};

static const char *same(const char *text) {
    return text;
}
static const char *same_twice(const char *text) {
    return same(same(text));
}
static const char *again(const char *text, int n) {
    return n ? again(text, n - 1) : text;
}
static const char *second(const char *one, const char *other) {
    return one ? other : "ls";
}

void calls(void) {
    const char *input = getenv("X");
    system(same(input)); // finding: tainted-command
    system(same("ls"));
    system(same_twice(input)); // finding: tainted-command
    system(same_twice("ls"));
    system(again(input, 3)); // finding: tainted-command
    system(again("ls", 3));
    system(second("ls", input)); // finding: tainted-command
    system(second(input, "ls"));
}

static void set(struct job *job, const char *command) {
    job->command = command;
}
static const char *get(const struct job *job) {
    return job->command;
}

static struct job *new_job(const char *name, const char *command) {
    struct job *job = calloc(1, sizeof *job);
    job->name = strdup(name);
    set(job, strdup(command));
    return job;
}

static struct job by_value(const char *name, const char *command) {
    struct job job = {name, command, NULL};
    return job;
}

void fields(void) {
    struct job one, other, copy;
    set(&one, getenv("X"));
    set(&other, "ls");
    one.name = "ls";
    system(get(&one)); // finding: tainted-command
    system(get(&other));
    system(one.name);
    copy = one;
    system(copy.command); // finding: tainted-command
    system(copy.name);
    memcpy(&other, &one, sizeof one);
    system(other.command); // finding: tainted-command
    system(other.name);

    struct job *named = new_job(getenv("X"), "ls");
    struct job *given = new_job("ls", getenv("X"));
    system(named->name); // finding: tainted-command
    system(named->command);
    system(given->name);
    system(given->command); // finding: tainted-command
    system(by_value(getenv("X"), "ls").command);
    system(by_value("ls", getenv("X")).command); // finding: tainted-command
}

struct batch {
    const char *owner;
    const char *note;
    struct job job;
};

void members_that_are_laid_out_alike(void) {
    struct batch batch = {.note = getenv("X"), .job.command = "ls"};
    system(batch.job.command);
    system(batch.note); // finding: tainted-command
}

struct message {
    char kind[8];
    char body[56];
};

void arrays_in_records(int socket) {
    struct message whole, part = {"ls", "ls"};
    char bytes[64];
    read(socket, &whole, sizeof whole);
    system(whole.body); // finding: tainted-command
    read(socket, part.kind, sizeof part.kind);
    system(part.kind); // finding: tainted-command
    system(part.body);
    read(socket, bytes, sizeof bytes);
    system(((struct message *)bytes)->body); // finding: tainted-command
}

void elements(int i) {
    const char *commands[3] = {"ls", getenv("X")};
    struct message messages[2] = {{"ls", "ls"}};
    const char **heap = malloc(2 * sizeof *heap);
    commands[2] = "pwd";
    system(commands[0]);
    system(commands[1]); // finding: tainted-command
    system(commands[2]);
    system(commands[i]); // finding: tainted-command
    fgets(messages[1].body, 16, stdin);
    system(messages[0].body);
    system(messages[1].body); // finding: tainted-command
    heap[i] = getenv("X");
    heap[0] = "ls";
    system(heap[1]); // finding: tainted-command
}

void unions_and_indirection(void) {
    union {
        char *first;
        char *second;
    } either;
    char *text = getenv("X"), **one = &text, **other = &text;
    void *opaque = one;
    either.first = *one;
    system(either.second);    // finding: tainted-command
    system(*other);           // finding: tainted-command
    system(*(char **)opaque); // finding: tainted-command
}

struct builder {
    size_t length;
    char *text;
};

static void start(struct builder *builder, char *buffer) {
    *builder = (struct builder){0, buffer};
}
static char *end_of(struct builder *builder) {
    return builder->text + builder->length;
}

static void add(struct builder *builder, const char *text) {
    memcpy(end_of(builder), text, strlen(text) + 1);
    builder->length += strlen(text);
}

void builders(void) {
    char first[64], last[64];
    struct builder one, other;
    start(&one, first);
    start(&other, last);
    add(&one, "cat ");
    add(&one, getenv("X"));
    add(&other, "ls");
    system(one.text); // finding: tainted-command
    system(first);    // finding: tainted-command
    system(other.text);
    system(last);
}

static struct job *queue;

static void push(struct job *job) {
    job->next = queue;
    queue = job;
}

void filled_after_it_is_queued(void) {
    struct job *job = calloc(1, sizeof *job);
    push(job);
    job->name = "ls";
    job->command = getenv("X");
}

void drain(void) {
    for (struct job *job = queue; job; job = job->next) {
        system(job->command); // finding: tainted-command
        system(job->name);
    }
}

struct link {
    struct link *next;
};

struct task {
    int id;
    struct link link;
    const char *command;
};

static void run_task(struct link *link) {
    struct task *task = (struct task *)((char *)link - offsetof(struct task, link));
    system(task->command); // finding: tainted-command
}

void intrusive(void) {
    struct task task = {.command = getenv("X")};
    run_task(&task.link);
}

static int run(const char *text) {
    return system(text); // finding: tainted-command
}
static int run_fixed(const char *text) {
    return system(text);
}

static void *worker(void *job) {
    system(((struct job *)job)->command); // finding: tainted-command
    return NULL;
}

void pointers_to_functions(struct job *job) {
    int (*action)(const char *) = run, (*fixed)(const char *) = run_fixed;
    int (*shell)(const char *) = system;
    char *(*lookup)(const char *) = getenv;
    pthread_t thread;
    action(getenv("X")); // trace: tainted-command
    fixed("ls");
    shell(lookup("X")); // finding: tainted-command
    job->command = getenv("X");
    pthread_create(&thread, NULL, worker, job);
}

static void look(const char *text) {
    puts(text);
}

void one_of_two(int which) {
    char input[16], fixed[16] = "ls";
    fgets(input, sizeof input, stdin);
    look(which ? input : fixed);
    system(fixed);
}
