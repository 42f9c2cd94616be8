#include "show.h"

#include <stdio.h>
#include <string.h>

static char *greeting = "hello";

static void capitalize(char *text) {
    text[0] -= 32; // finding: write-to-literal
}

static void truncate_text(char *text) {
    *text = 0;
}

static void defects(void) {
    char *text = "text";
    text[1] = 'x';                    // finding: write-to-literal
    ++*text;                          // finding: write-to-literal
    "direct"[0] = 0;                  // finding: write-to-literal
    strcpy(text, "other");            // finding: write-to-literal
    memcpy(text + 1, "x", 1);         // finding: write-to-literal
    sprintf(maybe ? text : "b", "!"); // finding: write-to-literal
    strtok(greeting, " ");            // finding: write-to-literal
    *strchr("a,b", ',') = 0;          // finding: write-to-literal
    capitalize(greeting);
}

static void look_alikes(void) {
    char copy[] = "text";
    char *text = "text";
    int length = (int)strlen(text) + text[0];
    text = copy;
    text[0] = (char)length;
    strcpy(copy, "more");
    truncate_text(maybe ? copy : "text");
    strdup("text")[0] = 0;
}

int main(void) {
    defects(), look_alikes();
}
