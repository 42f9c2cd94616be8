// Checks of a whole text that the program makes itself, and some that only look like one.
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *input(void) {
    const char *text = getenv("NAME");
    return text ? text : "";
}

// ---- With the library

void without_shell_characters(void) {
    const char *name = input();
    if (!strpbrk(name, ";|&$`<>\n")) {
        system(name);
    }
    if (!strpbrk(name, " \n")) {
        system(name); // finding: tainted-command
    }
}

void only_of_a_set(void) {
    const char *name = input();
    if (strspn(name, "0123456789abcdef") == strlen(name)) {
        system(name);
    }
    if (name[strspn(name, "0123456789")] == 0) {
        system(name);
    }
    if (strspn(name, "0123456789") > 0) {
        system(name); // finding: tainted-command
    }
}

void without_conversions(void) {
    const char *name = input();
    if (!strchr(name, '%')) {
        printf(name);
    }
    if (!strchr(name, ' ')) {
        printf(name); // finding: tainted-format
    }
}

void from_a_table(void) {
    static const char *const allowed[] = {"date", "uptime"};
    const char *name = input();
    for (int i = 0; i < 2; i++) {
        if (strcmp(name, allowed[i]) == 0) {
            system(name);
        }
    }
}

// ---- With a loop

void each_character(void) {
    const char *name = input();
    for (const char *at = name; *at; at++) {
        if (!isalnum(*at) && *at != '.') {
            return;
        }
    }
    system(name);
}

void only_counted(void) {
    const char *name = input();
    int letters = 0;
    for (const char *at = name; *at; at++) {
        if (isalpha(*at)) {
            letters++;
        }
    }
    if (letters) {
        system(name); // finding: tainted-command
    }
}

void only_the_start(void) {
    const char *name = input(), *at = name;
    while (isdigit(*at)) {
        at++;
    }
    if (at != name) {
        system(name); // finding: tainted-command
    }
}

// ---- With a function

static int is_word(const char *text) {
    for (size_t i = 0; text[i]; i++) {
        char c = text[i];
        if (!((c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || c == '_')) {
            return 0;
        }
    }
    return 1;
}

static int is_known(const char *text) {
    return !strcmp(text, "ls") || !strcmp(text, "date");
}

static int is_dangerous(const char *text) {
    return strpbrk(text, ";|&`$") != NULL;
}

static int is_short(const char *text) {
    return strlen(text) < 20;
}

void validated(void) {
    const char *name = input();
    if (is_word(name) || is_known(name) || !is_dangerous(name)) {
        system(name);
    }
    if (is_short(name)) {
        system(name); // finding: tainted-command
    }
    if (!is_word(name)) {
        puts("that is no word");
    }
    system(name); // finding: tainted-command
}

static void replace_others(char *text) {
    for (; *text; text++) {
        if (!isalnum(*text)) {
            *text = '_';
        }
    }
}

void cleaned_in_place(void) {
    char line[32];
    fgets(line, sizeof line, stdin);
    replace_others(line);
    system(line);
    fgets(line, sizeof line, stdin);
    system(line); // finding: tainted-command
}

static void insist_on_digits(const char *text) {
    for (size_t i = 0, length = strlen(text); i < length; i++) {
        if (!isdigit(text[i])) {
            exit(1);
        }
    }
}

int main(int count, char **arguments) {
    if (count < 4 || !is_word(arguments[1])) {
        return 1;
    }
    system(arguments[1]);
    insist_on_digits(arguments[2]);
    system(arguments[2]);
    system(arguments[3]); // finding: tainted-command
}
