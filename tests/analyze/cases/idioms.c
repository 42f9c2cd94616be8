// Ways in which real programs store and find their function pointers.
#include "show.h"

#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef void Action(void);

#define ACTION(name)                                                                               \
    static void name(void) {                                                                       \
    }

ACTION(one)
ACTION(two)
ACTION(three)
ACTION(four)
ACTION(five)
ACTION(six)

struct vector {
    char *bytes;
    size_t size, count;
};

static void push(struct vector *vector, const void *item) {
    vector->bytes = realloc(vector->bytes, vector->size * (vector->count + 1));
    memcpy(vector->bytes + vector->size * vector->count++, item, vector->size);
}

static void *at(struct vector *vector, size_t index) {
    return vector->bytes + vector->size * index;
}

struct task {
    int priority;
    Action *run, *cancel;
};

static void generic_vector(void) {
    struct vector tasks = {.size = sizeof(struct task)};
    push(&tasks, &(struct task){0, one, two});
    ((struct task *)at(&tasks, 0))->run(); // calls: one
    struct task out;
    memcpy(&out, at(&tasks, 0), sizeof out);
    out.cancel(); // calls: two
}

struct entry {
    short key;
    Action *action;
};

// The length is kept in front of the elements.
static void *grow(void *items, size_t size) {
    size_t *header = realloc(items ? (size_t *)items - 1 : 0, size + sizeof *header);
    return header + 1;
}

static void stretchy_buffer(void) {
    struct entry *entries = 0;
    entries = grow(entries, sizeof *entries);
    entries[0].action = three;
    entries = grow(entries, 2 * sizeof *entries);
    entries[0].action(); // calls: three
}

struct arena {
    char *next;
};

static void *take(struct arena *arena, size_t size) {
    void *piece = (void *)(((uintptr_t)arena->next + 15) & ~(uintptr_t)15);
    arena->next = (char *)piece + size;
    return piece;
}

struct object {
    double weight;
    struct entry inner;
};

static void run_entry(struct entry *entry) {
    entry->action(); // calls: four
}

static void arenas(void) {
    struct arena arena = {malloc(4096)};
    struct object *object = take(&arena, sizeof *object);
    object->inner.action = four;
    run_entry(&object->inner);
}

struct value {
    char tag;
    union {
        double real;
        Action *action;
        struct value *list;
    } as;
};

static struct value wrap(Action *action) {
    struct value value = {1, {.action = action}};
    return value;
}

static void tagged_values(void) {
    struct value stack[8], *top = stack;
    *top++ = wrap(five);
    struct value list = {2, {.list = stack}};
    (--top)->as.action();        // calls: five
    list.as.list[0].as.action(); // calls: five
    uintptr_t tagged = (uintptr_t)six | 1;
    ((Action *)(tagged - 1))(); // calls: six
}

struct options {
    float scale;
    Action *before, *after;
};

static void configure(struct options *options, ...) {
    va_list list;
    va_start(list, options);
    options->after = va_arg(list, Action *);
    va_end(list);
}

static void *duplicate(const void *from, size_t size) {
    return memcpy(malloc(size), from, size);
}

static void swap_bytes(char *left, char *right, size_t size) {
    while (size--) {
        char kept = *left;
        *left++ = *right;
        *right++ = kept;
    }
}

static void copies(void) {
    struct options options = {0}, other = {0};
    configure(&options, one);
    struct options *copy = duplicate(&options, sizeof options);
    copy->after(); // calls: one
    swap_bytes((char *)&options, (char *)&other, sizeof options);
    other.after(); // calls: one
}

struct words {
    long tag;
    char flag;
    Action *action;
};

static void copy_words(void *to, const void *from, size_t count) {
    for (size_t i = 0; i < count; i++) {
        ((uintptr_t *)to)[i] = ((const uintptr_t *)from)[i];
    }
}

static void word_by_word(void) {
    struct words from = {0, 0, two}, to;
    copy_words(&to, &from, sizeof to / sizeof(uintptr_t));
    to.action(); // calls: two, ...
}

struct header {
    int kind;
};

struct closure {
    struct header header;
    Action *code;
};

static struct header *new_header(size_t size) {
    struct header *header = calloc(1, size);
    header->kind = 1;
    return header;
}

static void inheritance(void) {
    struct header *object = new_header(16 * maybe);
    ((struct closure *)object)->code = six;
    void *erased = object;
    ((struct closure *)erased)->code(); // calls: six
}

// The linker gathers a table from entries that nothing else refers to.
struct command {
    const char *name;
    Action *run;
};

__attribute__((used, section("commands"))) static const struct command first = {"first", one};
__attribute__((used, section("commands"))) static const struct command second = {"second", two};
extern const struct command __start_commands[], __stop_commands[];

static void sections(void) {
    for (const struct command *at = __start_commands; at < __stop_commands; at++) {
        at->run(); // calls: one, two
    }
}

int main(void) {
    generic_vector(), stretchy_buffer(), arenas(), tagged_values(), copies();
    word_by_word(), inheritance(), sections();
}
