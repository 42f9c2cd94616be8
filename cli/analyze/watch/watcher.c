#include "watch/watcher.h"

#include "base/path.h"
#include "factdb/hashing.h"

#include <errno.h>
#include <poll.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    EVENTS = IN_MODIFY | IN_ATTRIB | IN_CREATE | IN_DELETE | IN_MOVE,

    // A save is several events, and a checkout is many saves.
    PAUSE_MILLISECONDS = 50,
    MOST_PAUSES = 40,
    POLLING_SECONDS = 2
};

void watcher_open(Watcher *watcher) {
    *watcher = (Watcher){.descriptor = inotify_init1(IN_NONBLOCK | IN_CLOEXEC)};
    watcher->error = watcher->descriptor < 0 ? errno : 0;
}

void watcher_start_list(Watcher *watcher, struct timespec since) {
    vec_each (watch, &watcher->folder_watches) {
        map_add(&watcher->watches, (uint32_t)*watch);
    }
    interner_free(&watcher->folders);
    vec_free(&watcher->folder_watches);
    watcher->since = since;
}

static uint64_t key_of(int watch, const char *name) {
    return key_of_pair((uint32_t)watch, key_of_string(name));
}

// Negative if the folder cannot be watched.
static int watch_folder(Watcher *watcher, const char *folder) {
    uint32_t index = interner_add_string(&watcher->folders, folder);
    if (index == watcher->folder_watches.count) {
        int watch = inotify_add_watch(watcher->descriptor, folder, EVENTS | IN_ONLYDIR);
        if (watch < 0 && (errno == ENOSPC || errno == ENOMEM)) {
            watcher->error = errno;
        }
        vec_push(&watcher->folder_watches, watch);
    }
    return watcher->folder_watches.items[index];
}

static bool has_changed(const char *path, bool existed, struct timespec since) {
    struct stat status;
    if (stat(path, &status) != 0) {
        return existed;
    }
    struct timespec time = status.st_ctim;
    return time.tv_sec != since.tv_sec ? time.tv_sec > since.tv_sec : time.tv_nsec >= since.tv_nsec;
}

// Each folder on the way is wanted in its parent, since it may be created, or swapped for another.
static void add_path(Watcher *watcher, Arena *arena, const char *path, bool exists) {
    for (const char *part = path; strcmp(part, "/") != 0;) {
        const char *folder = path_parent(arena, part);
        size_t known = interner_count(&watcher->folders);
        int watch = watch_folder(watcher, folder);
        if (watch >= 0) {
            map_add(&watcher->wanted, key_of(watch, path_name(part)));
        }
        if (watch >= 0 && part == path && !map_find(&watcher->watches, (uint32_t)watch)) {
            watcher->has_missed |= has_changed(path, exists, watcher->since);
        }
        if (interner_count(&watcher->folders) == known) {
            break;
        }
        part = folder;
    }
}

void watcher_add(Watcher *watcher, const char *path, bool exists) {
    Arena arena = {0};
    path = ends_with(path, "/") ? path_parent(&arena, path) : path;
    add_path(watcher, &arena, path, exists);
    if (exists) {
        add_path(watcher, &arena, path_resolve(&arena, path), exists);
    }
    arena_free(&arena);
}

// Takes the events that are waiting, and tells whether any is of interest.
static bool read_events(const Watcher *watcher) {
    _Alignas(struct inotify_event) char events[1 << 14];
    bool matters = false;
    for (ssize_t length; (length = read(watcher->descriptor, events, sizeof events)) > 0;) {
        for (const char *at = events; at < events + length;) {
            const struct inotify_event *event = (const struct inotify_event *)at;
            matters |= (event->mask & IN_Q_OVERFLOW) ||
                       (event->len && map_find(&watcher->wanted, key_of(event->wd, event->name)));
            at += sizeof *event + event->len;
        }
    }
    return matters;
}

void watcher_wait(Watcher *watcher, const sigset_t *unblocked) {
    struct pollfd events = {watcher->descriptor, POLLIN, 0};
    const struct timespec interval = {.tv_sec = POLLING_SECONDS};
    while (!watcher->has_missed && !read_events(watcher)) {
        if (ppoll(&events, 1, watcher->error ? &interval : NULL, unblocked) <= 0) {
            return;
        }
    }
    watcher->has_missed = false;
    int pauses = 0;
    do {
        poll(NULL, 0, PAUSE_MILLISECONDS);
    } while (read_events(watcher) && ++pauses < MOST_PAUSES);
}
