#include <stddef.h>

struct entry {
    int key;
    const char *name;
    struct entry *next;
};

struct store {
    struct entry *entries;
    char *buffer;
    size_t length;
    void (*notify)(int);
};

struct box {
    int *content;
};

extern int *shared;

void fatal(const char *why);

struct entry *find(struct store *store, int key);
struct entry *find_wrapped(struct store *store, int key);
struct entry *find_or_die(struct store *store, int key);
struct entry *default_entry(int wanted);
struct entry *default_entry_wrapped(int wanted);
int *identity(int *pointer);
int *next_to(int *pointer);

int fetch(struct store *store, int key, struct entry **out);
int fetch_with_status(int key, struct entry **out);
void maybe_set(int wanted, int **out);

void store_init(struct store *store);
void store_open(struct store *store);
void store_close(struct store *store);
void store_set_buffer(struct store *store, char *buffer);
struct store *store_new(void);
void store_append(struct store *store, char c);
char store_first(struct store *store);
void store_signal(struct store *store);

int read_it(int *pointer);
int read_safely(int *pointer);
int read_far(int *pointer);
int read_if(int *pointer, int wanted);
int read_if_too(int *pointer, int wanted);
int sum(const int *items, size_t count);
int read_box(struct box box);
int read_slot(int **slots);
int read_opaque(void *handle);
int read_shared(void);
int read_when_enabled(int *pointer);
int read_when_enabled_too(int *pointer);
int read_by_pointer(int *pointer);
extern int enabled;
