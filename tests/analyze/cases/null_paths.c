// Conditions that are constant, and tests that repeat, rule paths out.
#include <stdbool.h>
#include <stddef.h>

struct options {
    unsigned fast : 1;
    unsigned safe : 1;
    int flags;
    int count;
};

int choose(void);
void observe(int);
static int x;

static const int constant_five = 5;
static int static_true = 1;
static int static_false = 0;
int global_five = 5;
static int changing = 1;
static volatile int from_outside = 1;

static int returns_true(void) {
    return 1;
}

void change(void) {
    changing = 0;
}

// ---- Constants

int set_under_constants(void) {
    int *a = NULL, *b = NULL, *c = NULL, *d = NULL, *e = NULL;
    if (constant_five == 5) {
        a = &x;
    }
    if (static_true) {
        b = &x;
    }
    if (global_five > 4) {
        c = &x;
    }
    if (returns_true()) {
        d = &x;
    }
    switch (global_five) {
    case 5:
        e = &x;
        break;
    default:
        break;
    }
    return *a + *b + *c + *d + *e;
}

int used_in_dead_code(void) {
    int *p = NULL;
    int local_false = 0;
    if (static_false || local_false || !returns_true()) {
        return *p;
    }
    return 0;
}

int null_under_constants(void) {
    int *p = &x;
    if (static_true) {
        p = NULL;
    }
    if (returns_true()) {
        return *p; // finding: null-dereference
    }
    return 0;
}

int not_constant(void) {
    int *a = NULL, *b = NULL;
    if (changing) {
        a = &x;
    }
    observe(*a); // finding: null-dereference
    if (from_outside) {
        b = &x;
    }
    return *b; // finding: null-dereference
}

int loop_that_runs(void) {
    int *p = NULL;
    for (int i = 0; i < 1; i++) {
        p = &x;
    }
    return *p;
}

void null_from_a_loop(void) {
    int *p = &x;
    for (int i = 0; i < 1; i++) {
        p = NULL;
    }
    for (int j = 0; j < 1; j++) {
        observe(*p); // finding: null-dereference
    }
}

// ---- Repeated tests

int same_parameter(int c) {
    int *p = NULL;
    if (c) {
        p = &x;
    }
    observe(0);
    return c ? *p : 0;
}

int opposite_test(int c) {
    int *p = NULL;
    if (c) {
        p = &x;
    }
    return c ? 0 : *p; // finding: null-dereference
}

int implied_test(int n) {
    int *p = n > 0 ? &x : NULL;
    return n > 5 ? *p : 0;
}

int weaker_test(int n) {
    int *p = n > 5 ? &x : NULL;
    return n > 0 ? *p : 0; // finding: null-dereference
}

int same_comparison(int a, int b) {
    int *p = a < b ? &x : NULL;
    return b <= a ? 0 : *p;
}

int same_member(const struct options *options) {
    int *a = NULL, *b = NULL;
    if (options->flags & 4) {
        a = &x;
    }
    if (options->fast) {
        b = &x;
    }
    observe(0);
    return (options->flags & 4 ? *a : 0) + (options->fast ? *b : 0);
}

int other_bit_field(const struct options *options) {
    int *p = options->fast ? &x : NULL;
    return options->safe ? *p : 0; // suspect: null-dereference
}

int changed_between(struct options *options) {
    int *p = options->count ? &x : NULL;
    options->count = 1;
    return options->count ? *p : 0; // finding: null-dereference
}

static bool is_fast(const struct options *options) {
    return options->fast;
}

int same_question(const struct options *options) {
    int *p = is_fast(options) ? &x : NULL;
    return is_fast(options) ? *p : 0;
}

int same_switch(int kind) {
    int *p = NULL;
    if (kind == 2 || kind == 3) {
        p = &x;
    }
    switch (kind) {
    case 2:
    case 3:
        return *p;
    default:
        return 0;
    }
}

int loop_over_none(int count) {
    int *items = count ? &x : NULL;
    int sum = 0;
    for (int i = 0; i < count; i++) {
        sum += items[i];
    }
    return sum;
}

// ---- Flags

int found_flag(int *items, int count) {
    int *match = NULL;
    bool found = false;
    for (int i = 0; i < count && !found; i++) {
        if (items[i] == 7) {
            match = &items[i];
            found = true;
        }
    }
    return found ? *match : 0;
}

int status_flag(void) {
    int *p = NULL;
    int status = 0;
    if (choose()) {
        status = -1;
        goto out;
    }
    p = &x;
out:
    return status < 0 ? status : *p;
}

int wrong_flag(void) {
    int *p = NULL;
    int ready = 1;
    if (choose()) {
        p = &x;
        ready = 0;
    }
    return ready ? *p : 0; // finding: null-dereference
}

int previous_item(int *items, int count) {
    int *previous = NULL;
    int sum = 0;
    for (int i = 0; i < count; i++) {
        if (i > 0) {
            sum += *previous;
        }
        previous = &items[i];
    }
    return sum;
}

struct link {
    struct link *next;
    int value;
};

void unlink_value(struct link **head, int value) {
    struct link *previous = NULL, *link = *head;
    while (link && link->value != value) {
        previous = link;
        link = link->next;
    }
    if (!link) {
        return;
    }
    if (link == *head) {
        *head = link->next;
    } else {
        previous->next = link->next;
    }
}

// ---- What a callee returns, and what its caller has set

static bool try_get(int *items, int **out) {
    int *item = choose() ? items : NULL;
    if (item) {
        *out = item;
    }
    return item != NULL;
}

int result_is_a_test(int *items) {
    int *item = NULL;
    return try_get(items, &item) ? *item : 0;
}

struct request {
    int *payload;
    int present;
};

static int payload_of(const struct request *request) {
    return request->present ? *request->payload : 0;
}

static int promised_payload_of(const struct request *request) {
    return request->present ? *request->payload : 0; // finding: null-dereference
}

int requests(void) {
    struct request absent = {NULL, 0}, promised = {NULL, 1};
    return payload_of(&absent) + promised_payload_of(&promised);
}

static int read_plainly(int *p) {
    return *p;
}

static int read_carefully(int *p) {
    return p ? *p : 0;
}

static int apply(int (*read)(int *), int *p) {
    return read(p);
}

int each_with_its_own_callback(void) {
    return apply(read_carefully, NULL) + apply(read_plainly, &x);
}

int one_of_two(int *a, int *b) {
    if (!a && !b) {
        return 0;
    }
    return a ? *a : *b;
}
