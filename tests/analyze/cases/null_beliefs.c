// What the program's own habits say about a null.
#include <stddef.h>

struct session {
    int state;
    int id;
    struct session *parent;
    char *label;
    int *counter;
};

void observe(int);

// ---- A member that others test

void detach(struct session *session) {
    session->parent = NULL; // trace: null-dereference
    session->counter = NULL;
}

int parent_state(const struct session *session) {
    return session->parent ? session->parent->state : 0;
}

int has_parent(const struct session *session) {
    if (session->parent == NULL) {
        return 0;
    }
    return 1;
}

void wake_parent(struct session *session) {
    if (session->parent) {
        session->parent->state = 1;
    }
}

int parent_id(const struct session *session) {
    return session->parent->id; // suspect: null-dereference
}

// Nobody tests this one.
int count(const struct session *session) {
    return *session->counter;
}

// ---- A table in which some rows have no function

struct command {
    void (*run)(int);
    void (*undo)(int);
};

static const struct command commands[] = {{observe, observe}, {observe, NULL}};

void run_and_undo(int which) {
    commands[which].run(1);
    commands[which].undo(1); // suspect: null-dereference
}

// ---- A result that everyone trusts

static char *label_of(struct session *session) {
    return session->state == 2 ? session->label : NULL;
}

int initials(struct session *a, struct session *b, struct session *c, struct session *d,
             struct session *e) {
    return *label_of(a) + *label_of(b) + *label_of(c) + *label_of(d) + *label_of(e);
}

// ---- A caller that has looked, and one that has not

static int *counter_of(struct session *session) {
    return session->id > 0 ? &session->id : NULL;
}

int after_a_look(struct session *session) {
    if (session->state != 1) {
        return 0;
    }
    return *counter_of(session); // suspect: null-dereference
}

int without_a_look(struct session *session) {
    return *counter_of(session); // finding: null-dereference
}

// ---- A test that a macro makes for all of its uses

#define TOUCH(session) ((session) ? observe((session)->id) : (void)0)

int touched(struct session *session) {
    TOUCH(session);
    return session->state;
}

// ---- A null argument that the callee uses under conditions of its own

static int decode(const char *text, int *length) {
    if (text[0] < '0' || text[0] > '9') {
        return -1;
    }
    *length = 1; // suspect: null-dereference
    return text[0] - '0';
}

int digit(const char *text) {
    return decode(text, NULL);
}

// ---- Only what comes before the use vouches for a member

void adopt(struct session *session, struct session *parent) {
    session->parent->state = 0; // suspect: null-dereference
    session->parent = parent;
}

void adopt_first(struct session *session, struct session *parent) {
    session->parent = parent;
    session->parent->state = 1;
}
