#include <alloca.h>
#include <stdio.h>
#include <string.h>

struct span {
    int length;
    const char *start;
};

int coin(void);

int *address_of_local(void) {
    int local = 1; // trace: dangling-reference
    return &local; // finding: dangling-reference
}

const char *local_array(int number) {
    char text[16];
    snprintf(text, sizeof text, "%d", number);
    const char *digits = coin() ? text + 1 : "none";
    return digits; // finding: dangling-reference
}

int *address_of_parameter(int number) {
    return &number; // finding: dangling-reference
}

char *by_way_of_the_library(const char *name) {
    char copy[16];
    return strcpy(copy, name); // finding: dangling-reference
}

void *from_alloca(void) {
    return alloca(8); // finding: dangling-reference
}

int *compound_literal(void) {
    return (int[]){1, 2}; // finding: dangling-reference
}

struct span inside_a_struct(void) {
    char text[4] = "abc";
    struct span span = {3, text};
    return span; // finding: dangling-reference
}

int after_its_block(void) {
    int *pointer;
    {
        int inner = 2;
        pointer = &inner;
    } // trace: dangling-reference
    return *pointer; // finding: dangling-reference
}

int from_the_last_turn(void) {
    int first = 0;
    int *previous = &first;
    int sum = 0;
    while (coin()) {
        int current = coin();
        sum += *previous; // finding: dangling-reference
        previous = &current;
    }
    return sum;
}

static void hand_out(const char **out) {
    char text[4] = "abc";
    *out = text;
}

void from_an_out_parameter(void) {
    const char *text;
    hand_out(&text);
    puts(text); // finding: dangling-reference
}

static int *current;

static void remember(void) {
    int local = 3;
    current = &local;
}

int from_a_global(void) {
    remember();
    return *current; // finding: dangling-reference
}

static const char *label;

void never_read_again(void) {
    char text[4] = "abc";
    label = text; // suspect: dangling-reference
}

// ---- Clean

const char *static_array(void) {
    static char text[4];
    return text;
}

char *copied_unless_it_is_local(const char *name) {
    char buffer[16];
    char *text = coin() ? buffer : strdup(name);
    strcpy(text, name);
    return text == buffer ? strdup(buffer) : text;
}

struct span returned_by_value(const char *text) {
    struct span span = {1, text};
    struct span *pointer = &span;
    pointer->length++;
    return *pointer;
}

static int *identity(int *pointer) {
    return pointer;
}

int handed_back(void) {
    int local = 4;
    return *identity(&local);
}

static void put_back(void) {
    int local = 5;
    int *outer = current;
    current = &local;
    coin();
    current = outer;
}

int after_it_was_put_back(void) {
    put_back();
    return *current;
}

void new_in_each_turn(void) {
    while (coin()) {
        switch (coin()) {
            char text[4];
        case 1: {
            char *pointer = text;
            pointer[0] = 0;
            puts(pointer);
        }
        }
    }
}

struct link {
    struct link *next;
};

struct link *after_a_dummy_head(struct link *first) {
    struct link dummy;
    struct link *tail = &dummy;
    tail->next = first;
    return dummy.next;
}
