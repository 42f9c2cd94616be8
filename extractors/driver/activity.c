#include "driver/activity.h"

#include "base/text.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// The fields of a thread's `stat`, counted from the one after its name. See proc_pid_stat(5).
enum {
    FIELD_USER_TIME = 11,
    FIELD_SYSTEM_TIME = 12,
    STATUS_BYTES = 512 // enough to reach them
};

static void add_thread(Activity *activity, const char *status) {
    const char *field = strrchr(status, ')');
    activity->is_asleep &= field && starts_with(field, ") S");
    for (int i = 0; field && i <= FIELD_SYSTEM_TIME; i++) {
        field = strchr(field + 1, ' ');
        activity->ticks += field && i >= FIELD_USER_TIME ? strtoull(field, NULL, 10) : 0;
    }
}

Activity activity_of(pid_t process) {
    char pattern[sizeof "/proc/-2147483648/task/*/stat"];
    snprintf(pattern, sizeof pattern, "/proc/%d/task/*/stat", (int)process);
    glob_t threads;
    if (glob(pattern, GLOB_NOSORT, NULL, &threads) != 0) {
        return (Activity){0};
    }
    Activity activity = {.is_asleep = true};
    for (size_t i = 0; i < threads.gl_pathc; i++) {
        char status[STATUS_BYTES] = "";
        FILE *file = fopen(threads.gl_pathv[i], "re");
        if (file) {
            status[fread(status, 1, sizeof status - 1, file)] = '\0';
            fclose(file);
        }
        add_thread(&activity, status);
    }
    globfree(&threads);
    return activity;
}
