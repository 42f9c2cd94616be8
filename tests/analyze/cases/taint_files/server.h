#ifdef __cplusplus
extern "C" {
#endif

struct request {
    int id;
    const char *path;
};

struct settings {
    const char *pager;
    char editor[32];
    const char *lister;
};

extern struct settings settings;

void load_settings(void);
void handle(const char *verb, const char *text);
char *prefixed(const char *prefix, const char *text);
char *quote(const char *text);

// These have no body.
struct request *next_request(void);
char *next_line(void);
void read_packet(int socket, char *packet);
void scrub(char *text);
void spawn_shell(const char *folder, const char *command);
void log_line(const char *format, ...);

#ifdef __cplusplus
}
#endif
