// The sources, the string functions and the sinks.
// flags: -O2 -D_FORTIFY_SOURCE=2
#define _GNU_SOURCE
#include <ctype.h>
#include <libgen.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/uio.h>
#include <syslog.h>
#include <unistd.h>
#include <wchar.h>

void environment(void) {
    const char *command = getenv("COMMAND"); // trace: tainted-command
    if (command) {
        system(command);          // finding: tainted-command
        popen(command, "r");      // finding: tainted-command
        printf(command);          // finding: tainted-format
        fprintf(stderr, command); // finding: tainted-format
        syslog(LOG_ERR, command); // finding: tainted-format
        printf("%s\n", command);
        popen("ls", command);
        puts(command);
    }
    system("ls");
    system(environ[0]); // finding: tainted-command
}

void reads(FILE *file, int socket) {
    char a[64], b[64], c[64], d[64], e[64], f[64], untouched[64] = "ls";
    fgets(a, sizeof a, file);
    system(a); // finding: tainted-command
    fread(b, 1, sizeof b, file);
    system(b); // finding: tainted-command
    read(socket, c + 3, 8);
    system(c); // finding: tainted-command
    recv(socket, d, sizeof d, 0);
    printf(d); // finding: tainted-format
    fscanf(file, "%s %s", e, f);
    printf(f); // finding: tainted-format
    system(untouched);

    char *line = NULL;
    size_t size = 0;
    if (getline(&line, &size, file) > 0) {
        system(line); // finding: tainted-command
    }
}

void scattered(int socket) {
    char body[64];
    struct iovec parts = {body, sizeof body};
    readv(socket, &parts, 1);
    system(body); // finding: tainted-command
}

void copies(void) {
    char line[64], a[64], b[64] = "ls ", c[64], d[64], e[64], *made;
    fgets(line, sizeof line, stdin); // trace: tainted-command
    strcpy(a, line);                 // trace: tainted-command
    system(a);                       // finding: tainted-command
    strncat(b, line, 8);
    system(b); // finding: tainted-command
    snprintf(c, sizeof c, "cat %s", line);
    system(c); // finding: tainted-command
    memcpy(d, line, sizeof d);
    system(d); // finding: tainted-command
    sscanf(line, "run %s", e);
    system(e);              // finding: tainted-command
    system(strdup(line));   // finding: tainted-command
    system(basename(line)); // finding: tainted-command
    if (asprintf(&made, "cat %s", line) > 0) {
        system(made); // finding: tainted-command
    }
    snprintf(a, sizeof a, line); // finding: tainted-format
}

void pieces(void) {
    char line[64], fixed[] = "ls -l", *rest = line, *state;
    fgets(line, sizeof line, stdin);
    system(strchr(line, ' '));  // finding: tainted-command
    system(strsep(&rest, " ")); // finding: tainted-command
    strtok_r(line, " ", &state);
    system(strtok_r(NULL, " ", &state)); // finding: tainted-command
    strtok(line, " ");
    system(strtok(NULL, " ")); // finding: tainted-command
    system(strtok(fixed, line));
    system(strstr(fixed, line));
}

void numbers_are_no_commands(void) {
    char line[64], command[64];
    int count;
    fgets(line, sizeof line, stdin);
    snprintf(command, sizeof command, "sleep %d", atoi(line));
    system(command);
    snprintf(command, sizeof command, "head -c %zu", strlen(line));
    system(command);
    sscanf(line, "%d", &count);
    snprintf(command, sizeof command, "sleep %d", count);
    system(command);
    command[6] = (char)('0' + atoi(line) % 10);
    system(command);
    snprintf(command, sizeof command, "ls -%c", line[0]);
    system(command); // finding: tainted-command
}

static void copy(char *to, const char *from) {
    while ((*to++ = *from++)) {
    }
}

void loops(void) {
    char line[64], a[64], b[64], c[64], d[64], hex[64];
    int length = 0;
    for (int next; (next = getchar()) != EOF;) {
        line[length++] = (char)next;
    }
    line[length] = 0;
    system(line); // finding: tainted-command
    copy(a, line);
    copy(b, "ls");
    system(a); // finding: tainted-command
    system(b);
    for (int i = 0; i < length; i++) {
        c[i] = (char)tolower(line[i]);
        d[i] = line[i] == ' ' ? 'a' : 'b';
        hex[i] = "0123456789abcdef"[line[i] & 15];
    }
    system(c); // finding: tainted-command
    system(d);
    system(hex);
}

static void say(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments); // finding: tainted-format
    va_end(arguments);
}

static void say_well(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
}

static char *formatted(const char *format, ...) {
    va_list arguments;
    char *text = malloc(64);
    va_start(arguments, format);
    vsnprintf(text, 64, format, arguments);
    va_end(arguments);
    return text;
}

void variadic(void) {
    const char *name = getenv("NAME");
    say(name); // trace: tainted-format
    say_well("%s", name);
    system(formatted("cat %s", name)); // finding: tainted-command
    system(formatted("cat %s", "log"));
}

void programs(void) {
    char *name = getenv("NAME");
    char *shell[] = {"sh", "-c", name, NULL};
    char *list[] = {"ls", "--", name, NULL};
    pid_t child;
    execlp(name, name, NULL);                             // finding: tainted-command
    execl("/bin/sh", "sh", "-c", name, NULL);             // finding: tainted-command
    execv("/bin/sh", shell);                              // finding: tainted-command
    execvp(shell[0], shell);                              // finding: tainted-command
    posix_spawn(&child, name, NULL, NULL, list, environ); // finding: tainted-command
    execl("/bin/ls", "ls", "--", name, NULL);
    execv("/bin/ls", list);
    execvp(list[0], list);

    char *given[] = {name, "-l", NULL}, *grown[4];
    int count = 0;
    grown[count++] = "ls";
    grown[count++] = name;
    execvp(given[0], given); // finding: tainted-command
    execvp(grown[0], grown); // suspect: tainted-command
}

void wide(void) {
    wchar_t line[64], copied[64];
    fgetws(line, 64, stdin);
    wcscpy(copied, line);
    wprintf(copied); // finding: tainted-format
    wprintf(L"%ls", copied);
}

char *elsewhere(const char *text);

void unknown_code(void) {
    system(elsewhere(getenv("NAME"))); // suspect: tainted-command
    system(elsewhere("ls"));
}

void conversions(void) {
    char command[99];
    snprintf(command, sizeof command, "echo %p %c", getenv("NAME"), 'x');
    system(command);
    snprintf(command, sizeof command, "/usr/local/bin/a-long-command-name --drive %c", getchar());
    system(command); // finding: tainted-command
}

int main(int count, char **arguments, char **variables) {
    while (getopt(count, arguments, "e:") == 'e') {
        system(optarg); // finding: tainted-command
    }
    system(arguments[1]); // finding: tainted-command
    printf(*variables);   // finding: tainted-format
}
