#include "show.h"

#include <alloca.h>
#include <stdlib.h>
#include <string.h>

struct holder {
    int count;
    char name[8];
    char *text;
};

static void release(void *memory) {
    if (memory) {
        free(memory);
    }
}

static void release_if(void *memory, int owned) {
    if (owned) {
        free(memory);
    }
}

static void only_misused(void *memory) {
    free(memory); // finding: free-non-heap
}

static void destroy(struct holder *holder) {
    free(holder->text); // finding: free-non-heap
}

static void defects(void) {
    char buffer[8];
    struct holder holder = {.text = "text"};
    free(buffer);           // finding: free-non-heap
    free(holder.name + 1);  // finding: free-non-heap
    free(maybe ? &a : &b);  // finding: free-non-heap
    free(maybe ? &a : 0);   // finding: free-non-heap
    free(alloca(8));        // finding: free-non-heap
    free(getenv("HOME"));   // finding: free-non-heap
    free(realloc(&a, 100)); // finding: free-non-heap
    release(buffer);        // finding: free-non-heap
    destroy(&holder);
    only_misused(buffer);
}

char *unknown(void);

static void small_buffer(char *given) {
    char buffer[8];
    char *text = given ? given : buffer;
    if (text != buffer) {
        free(text);
    }
}

void never_called(char *given) {
    free(maybe ? given : "text");
}

static void look_alikes(void) {
    char buffer[8];
    char *text = buffer;
    text = malloc(8);
    free(text);
    free(maybe ? buffer : strdup("text"));
    free(maybe ? buffer : unknown());
    free(0);
    release(malloc(8));
    release_if(malloc(8), 1);
    release_if(buffer, 0);
    small_buffer(0);
    if (sizeof buffer > 100) {
        free(buffer);
    }
}

struct buffer {
    char *bytes;
    size_t capacity;
    char inside[8];
};

static void drop_unless_inside(struct buffer *buffer) {
    if (buffer->bytes != buffer->inside) {
        free(buffer->bytes);
    }
}

static void drop_if_grown(struct buffer *buffer) {
    if (buffer->capacity > 0) {
        free(buffer->bytes);
    }
}

static void drop_always(struct buffer *buffer) {
    free(buffer->bytes); // finding: free-non-heap
}

static void members(void) {
    struct buffer one = {one.inside, 0}, two = {"", 0}, three = {"", 0};
    drop_unless_inside(&one);
    drop_if_grown(&two);
    drop_always(&three);
}

int main(void) {
    members();
    defects(), look_alikes();
}
