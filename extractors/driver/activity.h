// What Linux says that a process is doing.
#ifndef FLOWLOG_DRIVER_ACTIVITY_H
#define FLOWLOG_DRIVER_ACTIVITY_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

typedef struct Activity {
    // All its threads wait for an event. Waiting for a processor or a disk does not count, and
    // neither does being stopped. False if that cannot be told.
    bool is_asleep;
    uint64_t ticks; // of processor time
} Activity;

Activity activity_of(pid_t process);

#endif
