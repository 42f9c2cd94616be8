// What a call's other arguments say about a null, each with a twin in which they say nothing.
#include <stdio.h>
#include <stdlib.h>

// ---- A fixed amount, against a size that the caller may know

struct reader {
    char *bytes;
    size_t used, size;
};

static char *peek(struct reader *reader, size_t amount) {
    if (reader->used + amount > reader->size) {
        return NULL;
    }
    return reader->bytes + reader->used;
}

static char *take(struct reader *reader, size_t amount) {
    char *bytes = peek(reader, amount);
    reader->used += amount;
    return bytes;
}

char fixed_amount(struct reader *reader) {
    return *take(reader, 4); // suspect: null-dereference
}

char any_amount(struct reader *reader, size_t amount) {
    return *take(reader, amount); // finding: null-dereference
}

// ---- A count that is not 0

static int cells[16];

static int *row(size_t count) {
    if (count == 0) {
        return NULL;
    }
    return cells;
}

int one_more(size_t last) {
    return *row(last + 1); // suspect: null-dereference
}

int one_less(size_t count) {
    return *row(count - 1); // finding: null-dereference
}

// ---- A status that goes with the pointer

struct reply {
    int size;
};

void tidy(struct reply *reply);

static int on_reply(int status, struct reply *reply) {
    return status == 0 ? reply->size : -1; // suspect: null-dereference
}

static int on_any_reply(int status, struct reply *reply) {
    return status + reply->size; // finding: null-dereference
}

struct reply *receive(int *status);

int with_a_status(int status) {
    struct reply *reply = receive(NULL);
    if (status != 0) {
        return -1;
    }
    if (reply) {
        tidy(reply);
    }
    return on_reply(status, reply);
}

int whatever_the_status(int status) {
    struct reply *reply = receive(NULL);
    if (reply) {
        tidy(reply);
    }
    return on_any_reply(status, reply);
}

// ---- A guard that asks about the pointer itself

int rejects(const char *name);
int is_noisy(int level);

static void check_name(const char *name) {
    if (rejects(name)) {
        puts(name); // suspect: null-dereference
    }
}

static void log_name(const char *name, int level) {
    if (is_noisy(level)) {
        puts(name); // finding: null-dereference
    }
}

void guard_on_the_pointer(const char *name, int is_named) {
    check_name(is_named ? name : NULL);
}

void guard_on_another_argument(const char *name, int is_named, int level) {
    log_name(is_named ? name : NULL, level);
}

// ---- A mode that is chosen with the null

static void open_named(const char *name, int mode) {
    if (mode & 2) {
        puts(name); // suspect: null-dereference
    }
}

static void open_regardless(const char *name, int mode) {
    if (mode & 2) {
        puts(name); // finding: null-dereference
    }
}

void mode_chosen_too(const char *name, int count, int mode) {
    int is_piped = 0;
    if (count == 0) {
        is_piped = 1;
        mode &= ~2;
    }
    open_named(is_piped ? NULL : name, mode);
}

void mode_as_given(const char *name, int is_piped, int mode) {
    open_regardless(is_piped ? NULL : name, mode);
}

// ---- A test of pointers and sizes in one

static char *start_of(char *buffer, size_t size) {
    if (!buffer || !size) {
        return NULL;
    }
    return buffer;
}

char size_is_given(char *buffer) {
    return *start_of(buffer, 8);
}

char size_is_zero(char *buffer) {
    return *start_of(buffer, 0); // finding: null-dereference
}

char buffer_is_null(void) {
    return *start_of(NULL, 8); // finding: null-dereference
}

// ---- A size that cannot be allocated

static struct reader *new_reader(size_t size) {
    if (size > (size_t)-1 / 2) {
        return NULL;
    }
    return malloc(sizeof(struct reader) + size);
}

static struct reader *new_small_reader(size_t size) {
    if (size > 64) {
        return NULL;
    }
    return malloc(sizeof(struct reader) + size);
}

void beyond_all_memory(size_t size) {
    new_reader(size)->size = size;
}

void beyond_a_small_limit(size_t size) {
    new_small_reader(size)->size = size; // finding: null-dereference
}

// ---- An empty array

void array_of_some_size(size_t count) {
    int *numbers = count > 0 ? malloc(count * sizeof *numbers) : NULL;
    numbers[0] = 1; // suspect: null-dereference
    free(numbers);
}

void no_allocation(size_t count) {
    int *numbers = count > 0 ? cells : NULL;
    numbers[0] = 1; // finding: null-dereference
}
