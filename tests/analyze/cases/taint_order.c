// The order of statements, overwrites, constant conditions and checks.
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct job {
    int id;
    const char *command;
    char line[32];
};

void before_the_input(void) {
    char line[32] = "ls";
    system(line);
    fgets(line, sizeof line, stdin);
}

void next_time_round(int n) {
    char line[32] = "ls";
    while (n--) {
        system(line); // finding: tainted-command
        fgets(line, sizeof line, stdin);
    }
}

static void reset(char *line) {
    strcpy(line, "ls");
}

static void reset_if(char *line, int wanted) {
    if (wanted) {
        reset(line);
    }
}

void overwritten(int wanted) {
    char line[32];
    fgets(line, sizeof line, stdin);
    strcpy(line, "ls");
    system(line);
    fgets(line, sizeof line, stdin);
    line[0] = 0;
    strcat(line, "ls");
    system(line);
    fgets(line, sizeof line, stdin);
    reset(line);
    system(line);
    fgets(line, sizeof line, stdin);
    line[strcspn(line, "\n")] = 0;
    strcpy(line + 8, "ls");
    reset_if(line, wanted);
    system(line); // finding: tainted-command
}

void members(struct job *job) {
    job->command = getenv("X");
    const char *taken = job->command;
    job->command = "ls";
    system(job->command);
    system(taken); // finding: tainted-command
    fgets(job->line, sizeof job->line, stdin);
    memset(job, 0, sizeof *job);
    system(job->line);
}

void a_copy_is_of_its_time(void) {
    char line[32] = "ls", copy[32];
    struct job job = {.command = line};
    strcpy(copy, line);
    fgets(line, sizeof line, stdin);
    system(copy);
    system(job.command); // finding: tainted-command
}

static const int always = 1;
static int never = 0;
static int is_on(void) {
    return 1;
}

void constant_conditions(void) {
    char line[32] = "ls";
    const char *command = "ls";
    if (never) {
        fgets(line, sizeof line, stdin);
    }
    if (!is_on()) {
        command = getenv("X");
    }
    system(line);
    system(command);
    if (always) {
        command = getenv("X");
    }
    if (never) {
        system(command);
    }
    switch (6) {
    case 5:
        system(command);
        break;
    default:
        system(command); // finding: tainted-command
    }
}

void repeated_tests(int wanted, int other) {
    char line[32] = "ls";
    const char *command = "ls";
    int is_fixed = 1;
    if (wanted) {
        fgets(line, sizeof line, stdin);
        command = getenv("X");
        is_fixed = 0;
    }
    if (!wanted) {
        system(line);
        system(command);
    }
    if (is_fixed) {
        system(command);
    }
    if (other) {
        system(line);    // finding: tainted-command
        system(command); // finding: tainted-command
    }
}

void compared(void) {
    char line[32];
    fgets(line, sizeof line, stdin);
    if (strcmp(line, "ls") == 0) {
        system(line);
        fgets(line, sizeof line, stdin);
        system(line); // finding: tainted-command
    }
}

void filtered(void) {
    char letters[32], options[32], all[32];
    int i = 0, j = 0, k = 0;
    for (const char *next = getenv("X"); *next; next++) {
        if (isalnum((unsigned char)*next) || *next == '-') {
            letters[i++] = *next;
        }
        char option = *next;
        switch (option) {
        case 'a':
        case 'l':
            options[j++] = option;
        }
        if (*next != '\n' && !isspace((unsigned char)*next)) {
            all[k++] = *next;
        }
    }
    system(letters);
    system(options);
    system(all); // finding: tainted-command
}

static void swap(char **one, char **other) {
    char *first = *one;
    *one = *other;
    *other = first;
}

void exchanged(void) {
    char *input = getenv("X"), *fixed = "ls";
    swap(&input, &fixed);
    system(input);
    system(fixed); // finding: tainted-command

    struct job now = {.command = getenv("X")}, before = now;
    now.command = "ls";
    system(before.command); // finding: tainted-command
    before = now;
    now.command = getenv("X");
    system(before.command);
}

static void die(void) {
    exit(1);
}

void never_returns(int failed) {
    char line[32] = "ls";
    if (failed) {
        fgets(line, sizeof line, stdin);
        die();
    }
    system(line);
}

static const char *pending;
static char buffer[32];

static void run_pending(void) {
    system(pending); // finding: tainted-command
}
static void run_pending_too(void) {
    system(pending);
}
static char *get_buffer(void) {
    return buffer;
}
static void fill(void) {
    fgets(get_buffer(), 32, stdin);
}
static void fill_indirectly(void) {
    fill();
}

void globals(void) {
    pending = getenv("X");
    run_pending();
    pending = "ls";
    run_pending_too();
    strcpy(buffer, "ls");
    system(buffer);
    fill_indirectly();
    system(buffer); // finding: tainted-command
}

static char storage[32];
static struct job standing = {.command = storage};

void fill_storage(void) {
    fgets(storage, sizeof storage, stdin);
}
void run_standing(void) {
    system(standing.command); // finding: tainted-command
}

int main(int count, char **arguments) {
    if (count < 3) {
        return 1;
    }
    if (strcmp(arguments[1], "ls") == 0 || !strcmp("pwd", arguments[1])) {
        system(arguments[1]);
        system(arguments[2]); // finding: tainted-command
    }
    system(arguments[1]); // finding: tainted-command
    if (strcmp(arguments[2], "ls") != 0) {
        return 1;
    }
    system(arguments[2]);
}
