// Releases that depend on the object, and pointers that only look like the one that is freed.
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>

struct text {
    int size;
    char *bytes;
    char small[8];
    int is_borrowed;
    int users;
};

// ---- A release that depends on what the object is, and one that counts its users

static void discard(struct text *text) {
    if (!text->is_borrowed) {
        free(text);
    }
}

int size_of_discarded(struct text *text) {
    discard(text);
    return text->size; // suspect: use-after-free
}

static void drop_bytes(struct text *text) {
    if (!text->is_borrowed) {
        free(text->bytes);
    }
}

void drop_twice(struct text *text) {
    drop_bytes(text);
    drop_bytes(text); // suspect: double-free
}

static int is_last_user(struct text *text) {
    return --text->users == 0;
}

static void leave(struct text *text) {
    if (is_last_user(text)) {
        free(text->bytes);
    }
}

void leave_twice(struct text *text) {
    leave(text);
    leave(text);
}

// ---- A small buffer inside the object

void refill(struct text *text, int size) {
    text->bytes = text->small;
    if (text->size > 8) {
        text->bytes = malloc(size);
    }
    puts(text->bytes);
    if (size > 8) {
        free(text->bytes);
    }
    text->size = 0;
}

static char *characters(struct text *text) {
    return text->size > 8 ? text->bytes : text->small;
}

void destroy(struct text *text) {
    char *bytes = characters(text);
    if (text->size > 8) {
        free(bytes);
    }
    free(text);
}

// ---- The members of a union

union value {
    char *name;
    int *numbers;
};

int is_name(int kind);
int is_list(int kind);

void clear_value(union value *value, int kind) {
    if (is_name(kind)) {
        free(value->name);
    }
    if (is_list(kind)) {
        free(value->numbers); // suspect: double-free
    }
}

// ---- A list whose nodes know the link that leads to them

struct task {
    struct task *next;
    struct task **link;
    int id;
};

static struct task *tasks;

static void finish(struct task *task) {
    *task->link = task->next;
    free(task);
}

void run_tasks(void) {
    for (struct task *task; (task = tasks) != NULL;) {
        printf("%d\n", task->id);
        finish(task);
    }
}

// ---- The library

void (*give_back)(void *) = free;
int failures;

static void release(void *memory, int *count) {
    *count += 1;
    give_back(memory);
}

void look_up_user(uid_t user) {
    struct passwd entry, *found;
    char *buffer = malloc(1024);
    int status = getpwuid_r(user, &entry, buffer, 1024, &found);
    if (status != 0 || found == NULL) {
        release(buffer, &failures);
    }
    if (status == 0 && found != NULL) {
        free(buffer);
    }
}

void echo_lines(void) {
    char *line = NULL;
    size_t size = 0;
    while (getline(&line, &size, stdin) > 0) { // finding: use-after-free
        puts(line);
        free(line);
    }
}
