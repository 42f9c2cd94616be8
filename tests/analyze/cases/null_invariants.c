// Nulls that the program may well rule out in a way that no test of the pointer shows. Each is
// at most a note, beside a like one that is a warning.
#include <stdlib.h>
#include <string.h>

struct entry {
    int kind;
    const char *name;
    struct entry *next;
    int *data;
    int count;
};

int choose(void);
void observe(int);

// ---- A key that a caller has asked for, or that comes from an entry

static struct entry *child(struct entry *entry, const char *name) {
    for (; entry; entry = entry->next) {
        if (strcmp(entry->name, name) == 0) {
            return entry;
        }
    }
    return NULL;
}

static int body_kind(struct entry *document) {
    return child(document, "body")->kind; // suspect: null-dereference
}

static int head_kind(struct entry *document) {
    return child(document, "head")->kind; // finding: null-dereference
}

int kinds(struct entry *document) {
    return child(document, "body") ? body_kind(document) + head_kind(document) : 0;
}

int kind_of_namesake(struct entry *table, const struct entry *known) {
    return child(table, known->name)->kind; // suspect: null-dereference
}

// ---- A test of the same call counts only if it comes first

static struct entry *first_of(struct entry *entry, int kind) {
    while (entry && entry->kind != kind) {
        entry = entry->next;
    }
    return entry;
}

int asked_too_late(struct entry *table) {
    observe(first_of(table, 1)->count); // finding: null-dereference
    return first_of(table, 1) ? 1 : 0;
}

// ---- An index below a limit of the program, and a cast that is checked

int worker_limit;
static struct entry workers[8];

static struct entry *worker(int index) {
    if (index >= worker_limit) {
        return NULL;
    }
    return &workers[index];
}

int worker_kind(int index) {
    return worker(index)->kind; // suspect: null-dereference
}

static int *data_of(struct entry *entry, int kind) {
    if (entry->kind != kind) {
        return NULL;
    }
    return entry->data;
}

int known_kind(struct entry *entry) {
    return *data_of(entry, 3); // suspect: null-dereference
}

int any_kind(struct entry *entry, int kind) {
    return *data_of(entry, kind); // finding: null-dereference
}

// ---- A case for each value

static const char *season_name(int season) {
    switch (season) {
    case 0:
        return "spring";
    case 1:
        return "summer";
    case 2:
        return "autumn";
    case 3:
        return "winter";
    }
    return NULL;
}

size_t season_width(int season) {
    return strlen(season_name(season)); // suspect: null-dereference
}

// ---- What the caller has looked at before

struct request {
    int words;
    struct entry *table;
};

static struct entry *filled(struct entry *entry) {
    return entry->count > 0 ? entry : NULL;
}

int careful_users(struct entry *one, struct entry *other) {
    struct entry *first = filled(one), *second = filled(other);
    return first && second ? first->kind + second->kind : 0;
}

int after_a_look_at_the_table(struct request *request) {
    if (!request->table->data) {
        return 0;
    }
    return filled(request->table)->kind; // suspect: null-dereference
}

int after_a_look_at_another_part(struct request *request) {
    if (request->words < 2) {
        return 0;
    }
    return filled(request->table)->kind; // finding: null-dereference
}

// ---- Constructors

static int is_word(const char *text) {
    return text[0] != ' ';
}

static struct entry *parse(const char *text) {
    if (!is_word(text)) {
        return NULL;
    }
    return calloc(1, sizeof(struct entry));
}

int parsed_kind(const char *text) {
    return parse(text)->kind; // finding: null-dereference
}

static struct entry *add(struct entry *table, int kind) {
    if (first_of(table, kind)) {
        return NULL;
    }
    return calloc(1, sizeof(struct entry));
}

void add_unused_kind(struct entry *table, int kind) {
    add(table, kind)->count = 1; // suspect: null-dereference
}

// ---- Guards that go with the pointer

int status_of(const struct entry *entry);

void close_on_failure(struct entry *opened) {
    struct entry *entry = NULL;
    if (choose()) {
        entry = opened;
    }
    if (status_of(entry) == 2) {
        entry->kind = 0;
    }
}

void reset(struct entry *entry, int *data, int count) {
    entry->data = NULL;
    if (count > 0) {
        entry->data = data;
    }
    if (entry->count) {
        entry->data[0] = 0; // suspect: null-dereference
    }
}

struct setting {
    char *text;
    char *(*compute)(void);
};

size_t computed_length(struct setting *setting) {
    if (setting->text == NULL && setting->compute != NULL) {
        setting->text = setting->compute();
    }
    return strlen(setting->text); // suspect: null-dereference
}

void runs(struct entry **entries, int count) {
    struct entry *first = NULL;
    for (int i = 0, start = 0; i <= count; i++) {
        if (i != start) {
            observe(first->kind); // suspect: null-dereference
        }
        if (i < count) {
            start = i;
            first = entries[i];
        }
    }
}

int have_one_kind(const struct entry *one, const struct entry *other) {
    if (!one && !other) {
        return 1;
    }
    if ((one && !other) || (!one && other)) {
        return 0;
    }
    return one->kind == other->kind;
}

static void list_workers(struct entry **list, int *count) {
    *list = workers;
    *count = 8;
}

static void count_down(int *counter) {
    --*counter;
}

void visit(int *counter) {
    struct entry *list = NULL;
    int count = 0;
    if (choose()) {
        list_workers(&list, &count);
    }
    count_down(counter);
    if (count > 0) {
        observe(list->kind);
    }
}

// ---- Empty ranges

struct stack {
    int *bottom;
    int *top;
};

void drain(int *numbers, int count) {
    struct stack stack = {NULL, NULL};
    if (choose()) {
        stack.bottom = numbers;
        stack.top = numbers + count;
    }
    while (stack.top != stack.bottom) {
        observe(*--stack.top);
    }
}

static void show_all(const int *begin, const int *end) {
    for (; begin != end; begin++) {
        observe(*begin);
    }
}

void show_none(void) {
    show_all(NULL, NULL);
}

// ---- A static number without an initializer is 0 until it is written

static int never_set;
static int sometimes_set;
static volatile int set_from_outside;

void under_flags(void) {
    static int local_flag;
    int *pointer = NULL;
    if (never_set || local_flag) {
        *pointer = 1;
    }
    if (sometimes_set) {
        *pointer = 2; // finding: null-dereference
    }
    if (set_from_outside) {
        *pointer = 3; // finding: null-dereference
    }
    sometimes_set = choose();
}

// ---- One warning does not hide the other calls that lead to its fault

static struct entry *spare(void) {
    return choose() ? workers : NULL;
}

static void count_use(struct entry *entry) {
    entry->count++; // finding: null-dereference
}

void use_one(void) {
    count_use(spare());
}

void use_another(void) {
    count_use(spare()); // suspect: null-dereference
}
