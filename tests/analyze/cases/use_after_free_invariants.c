// Releases that a getter, a flag bit, a counter or an assertion makes harmless, each with a twin in
// which it does not.
// flags: -DNDEBUG
#include <assert.h>
#include <stdlib.h>
#include <string.h>

int choose(void);

// ---- A getter whose member another call sets

struct item {
    int kind;
    struct item *next;
};

struct cursor {
    struct item *current, *ahead;
    int turns;
};

static struct item *current(struct cursor *cursor) {
    return cursor->current;
}

static struct item *current_again(struct cursor *cursor) {
    return current(cursor);
}

static int advance(struct cursor *cursor) {
    cursor->current = cursor->ahead;
    if (!cursor->ahead) {
        return 0;
    }
    cursor->ahead = cursor->ahead->next;
    return 1;
}

static int count_turn(struct cursor *cursor) {
    return cursor->turns++ < 10;
}

void drop_each(struct cursor *cursor) {
    while (advance(cursor)) {
        struct item *item = current_again(cursor);
        if (item->kind) {
            free(item);
        }
    }
}

int drop_without_advancing(struct cursor *cursor) {
    free(current_again(cursor));
    count_turn(cursor);
    return current_again(cursor)->kind; // finding: use-after-free
}

// ---- Bits that say what an object owns

enum {
    OWNS_NAME = 1,
    IS_SHARED = 4
};

struct entry {
    char *name;
    int flags;
    int visits;
};

void bit_cleared(struct entry *entry) {
    free(entry->name);
    entry->flags &= ~OWNS_NAME;
    if (entry->flags & OWNS_NAME) {
        free(entry->name);
    }
}

void bit_set(struct entry *entry) {
    free(entry->name);
    entry->flags |= IS_SHARED;
    if (choose()) {
        entry->visits++;
    }
    if (!(entry->flags & IS_SHARED)) {
        free(entry->name);
    }
}

void other_bit_cleared(struct entry *entry) {
    free(entry->name);
    entry->flags &= ~IS_SHARED;
    if (entry->flags & OWNS_NAME) {
        free(entry->name); // finding: double-free
    }
}

void update(struct entry *entry);

int bits_kept_in_a_variable(struct entry *entry, char *text) {
    int flags = entry->flags;
    if (flags & OWNS_NAME) {
        free(text);
    }
    update(entry);
    return flags & OWNS_NAME ? 0 : *text;
}

int bits_read_again(struct entry *entry, char *text) {
    if (entry->flags & OWNS_NAME) {
        free(text);
    }
    update(entry);
    return entry->flags & OWNS_NAME ? 0 : *text; // finding: use-after-free
}

static void clear_entry(struct entry *entry) {
    if (entry->flags & OWNS_NAME) {
        free(entry->name);
    }
}

static void destroy_entry(struct entry *entry) {
    clear_entry(entry);
    free(entry);
}

void bit_cleared_for_a_callee(struct entry *entry) {
    free(entry->name);
    entry->flags &= ~OWNS_NAME;
    destroy_entry(entry); // suspect: double-free
}

void other_member_set_for_a_callee(struct entry *entry) {
    free(entry->name);
    entry->visits = 0;
    destroy_entry(entry); // finding: double-free
}

// ---- A pointer that a callee leaves dangling

static char *title, *label;

static int set_title(const char *text) {
    free(title);
    char *copy = strdup(text);
    if (!copy) {
        return -1;
    }
    title = copy;
    return 0;
}

static int set_label(const char *text) {
    free(label);
    if (!*text) {
        return -1;
    }
    label = strdup(text);
    return 0;
}

void dangling_without_memory(const char *text) {
    set_title(text);
    set_title("untitled"); // suspect: double-free
}

void dangling_for_some_input(const char *text) {
    set_label(text);
    set_label("none"); // finding: double-free
}

struct request {
    int is_pending;
    char *packet;
};

void transmit(const char *packet);

static void send_packet(struct request *request) {
    if (request->is_pending) {
        transmit(request->packet);
    }
    request->packet = malloc(8);
    free(request->packet);
    request->is_pending = 0;
}

static void send_regardless(struct request *request) {
    if (choose()) {
        transmit(request->packet);
    }
    request->packet = malloc(8);
    free(request->packet);
    request->is_pending = 0;
}

void state_tells(struct request *request) {
    send_packet(request);
    send_packet(request); // suspect: use-after-free
}

void state_is_ignored(struct request *request) {
    send_regardless(request);
    send_regardless(request); // finding: use-after-free
}

// ---- A release in the last turn

void freed_in_the_last_turn(char *text, int last) {
    for (int i = 0;;) {
        text[i] = 0; // suspect: use-after-free
        if (i == last) {
            free(text);
        }
        if (++i > last) {
            break;
        }
    }
}

int freed_in_some_turn(char *text, int chosen, int last) {
    for (int i = 0;;) {
        if (i == chosen) {
            free(text);
            if (++i > last) {
                return 0;
            }
            return *text; // finding: use-after-free
        }
        i++;
    }
}

// ---- A case that cannot happen

int case_ruled_out(struct item *item, int mode) {
    struct item *old = item;
    if (mode == 1) {
        item = item->next;
    } else {
        assert(0 && "there is one mode");
    }
    free(old);
    return item->kind;
}

int case_left_open(struct item *item, int mode) {
    struct item *old = item;
    if (mode == 1) {
        item = item->next;
    } else {
        assert(0 == mode);
    }
    free(old);
    return item->kind; // finding: use-after-free
}

// ---- A member that a switch has told apart

int case_is_remembered(struct item *item, char *text) {
    switch (item->kind) {
    case 1:
        break;
    case 2:
        free(text);
        break;
    }
    return item->kind == 2 ? 0 : *text;
}

int another_case_is_tested(struct item *item, char *text) {
    switch (item->kind) {
    case 1:
        break;
    case 2:
        free(text);
        break;
    }
    return item->kind == 1 ? 0 : *text; // finding: use-after-free
}

// ---- A pointer that is null wherever it is not renewed

void renewed_whenever_set(int is_wanted) {
    char *text = NULL;
    if (is_wanted) {
        text = malloc(8);
    }
    free(text);
    if (is_wanted) {
        text = malloc(8);
    }
    free(text);
}

void renewed_at_other_times(int is_wanted, int is_wanted_again) {
    char *text = NULL;
    if (is_wanted) {
        text = malloc(8);
    }
    free(text);
    if (is_wanted_again) {
        text = malloc(8);
    }
    free(text); // finding: double-free
}

// ---- A walk that frees only some nodes

static void drop_marked(struct item *item) {
    while (item) {
        struct item *next = item->next;
        if (item->kind == 1) {
            free(item);
        }
        item = next;
    }
}

static void drop_all(struct item *item) {
    while (item) {
        struct item *next = item->next;
        free(item);
        item = next;
    }
}

int head_may_stay(struct item *head) {
    drop_marked(head);
    return head->kind; // suspect: use-after-free
}

int head_goes(struct item *head) {
    drop_all(head);
    return head->kind; // finding: use-after-free
}
