#ifdef __cplusplus
extern "C" {
#endif

struct pair {
    int first;
    char *second;
};

struct operations {
    void (*release)(void *memory);
    void (*show)(const char *text);
};

extern const struct operations operations;
extern char *shared_text;
extern int always;
extern int never;

void store_release(void *memory);
void store_show(const char *text);
void store_ignore(const char *text);
void store_show_at(void *handle);
void store_show_third(char *texts[]);
void store_show_pair(struct pair pair);
void store_show_shared(void);
void store_release_shared(void);
char *store_spent(char *text);
char *store_fresh(char *text);
void store_scratch(char **out);

#ifdef __cplusplus
}
#endif
