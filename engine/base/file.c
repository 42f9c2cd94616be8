#include "base/file.h"

#include "base/utf16.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct Reading {
    int descriptor;
    Text *contents;
    int error;
} Reading;

static void read_to_end(void *context) {
    Reading *reading = context;
    Text *contents = reading->contents;
    struct stat status;
    bool sized = fstat(reading->descriptor, &status) == 0 && S_ISREG(status.st_mode);
    // One byte more than the size, so that the read that meets the end needs no growth.
    size_t room = sized ? (size_t)status.st_size + 1 : 0;
    for (;;) {
        room = room ? room : 1 << 16;
        size_t start = contents->length;
        ssize_t count = read(reading->descriptor, text_extend(contents, room), room);
        reading->error = count < 0 ? errno : 0;
        text_truncate(contents, start + (count > 0 ? (size_t)count : 0));
        if (count == 0 || (count < 0 && reading->error != EINTR)) {
            return;
        }
        room -= contents->length - start;
    }
}

int file_read(const char *path, Text *contents) {
    text_truncate(contents, 0);
    Reading reading = {open(path, O_RDONLY | O_CLOEXEC), contents, 0};
    if (reading.descriptor < 0) {
        return errno;
    }
    bool finished = heap_run(heap_current(), read_to_end, &reading);
    close(reading.descriptor);
    if (!finished) {
        heap_fail();
    }
    return reading.error;
}

int file_map(const char *path, Mapping *mapping) {
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0) {
        return errno;
    }
    struct stat status;
    int error = fstat(descriptor, &status) != 0 ? errno : S_ISDIR(status.st_mode) ? EISDIR : 0;
    *mapping = (Mapping){.bytes = ""};
    if (!error && status.st_size > 0) {
        size_t length = (size_t)status.st_size;
        void *bytes = mmap(NULL, length, PROT_READ, MAP_PRIVATE | MAP_POPULATE, descriptor, 0);
        error = bytes == MAP_FAILED ? errno : 0;
        *mapping = error ? *mapping : (Mapping){bytes, length, status.st_dev, status.st_ino};
    }
    close(descriptor);
    return error;
}

void file_unmap(Mapping *mapping) {
    if (mapping->length > 0) {
        munmap((void *)mapping->bytes, mapping->length);
    }
    *mapping = (Mapping){0};
}

bool file_read_text(const char *path, Text *contents, Diagnostics *diagnostics) {
    int error = file_read(path, contents);
    if (error) {
        return diagnose(diagnostics, SEVERITY_ERROR, (Place){.file = path}, "cannot be read: %s",
                        strerror(error));
    }
    if (utf16_is_likely(contents)) {
        Text decoded = {0};
        uint32_t bad_line = utf16_decode(contents, &decoded);
        text_free(contents);
        *contents = decoded;
        if (bad_line) {
            return diagnose(diagnostics, SEVERITY_ERROR, (Place){.file = path, .line = bad_line},
                            "the file starts as UTF-16, but this line is not valid UTF-16");
        }
    } else if (starts_with(text_string(contents), "\xef\xbb\xbf")) {
        memmove(contents->bytes, contents->bytes + 3, contents->length - 3);
        text_truncate(contents, contents->length - 3);
    }
    return true;
}

int file_write_all(int descriptor, const void *bytes, size_t length) {
    for (size_t done = 0; done < length;) {
        ssize_t count = write(descriptor, (const char *)bytes + done, length - done);
        if (count < 0 && errno != EINTR) {
            return errno;
        }
        done += count > 0 ? (size_t)count : 0;
    }
    return 0;
}

static int write_file(const char *path, int mode, FileFiller *fill, void *context) {
    int descriptor = open(path, O_WRONLY | O_CREAT | O_CLOEXEC | mode, 0666);
    if (descriptor < 0) {
        return errno;
    }
    int error = fill(context, descriptor);
    return close(descriptor) != 0 && !error ? errno : error;
}

int file_replace_with(const char *path, FileFiller *fill, void *context) {
    struct stat status;
    bool exists = stat(path, &status) == 0;
    // An open stream may lead to a regular file, such as a log, which is not ours to replace.
    bool is_stream = starts_with(path, "/dev/std") || starts_with(path, "/dev/fd/");
    if (exists && (is_stream || !S_ISREG(status.st_mode))) {
        return write_file(path, O_APPEND, fill, context);
    }
    // A symbolic link stays one: the file behind it is replaced.
    char resolved[PATH_MAX];
    const char *target = realpath(path, resolved) ? resolved : path;
    char temporary[PATH_MAX];
    if (snprintf(temporary, sizeof temporary, "%s.%d.tmp", target, gettid()) >= PATH_MAX) {
        return ENAMETOOLONG;
    }
    int error = write_file(temporary, O_TRUNC, fill, context);
    if (!error && exists) {
        chmod(temporary, status.st_mode & 0777); // some file systems have no permissions to keep
    }
    if (!error && rename(temporary, target) != 0) {
        error = errno;
    }
    if (error) {
        unlink(temporary);
    }
    return error;
}

bool file_append(const char *path, const Mapping *mapping, FileFiller *fill, void *context) {
    int descriptor = open(path, O_WRONLY | O_APPEND | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0) {
        return false;
    }
    struct stat status;
    bool is_ours = flock(descriptor, LOCK_EX | LOCK_NB) == 0 && fstat(descriptor, &status) == 0 &&
                   status.st_dev == mapping->device && status.st_ino == mapping->inode &&
                   status.st_nlink == 1 && (size_t)status.st_size == mapping->length;
    bool ok = is_ours && fill(context, descriptor) == 0;
    return close(descriptor) == 0 && ok;
}

typedef struct Contents {
    const void *bytes;
    size_t length;
} Contents;

static int fill_with_contents(void *context, int descriptor) {
    const Contents *contents = context;
    return file_write_all(descriptor, contents->bytes, contents->length);
}

int file_replace(const char *path, const void *bytes, size_t length) {
    return file_replace_with(path, fill_with_contents, &(Contents){bytes, length});
}

int folder_create(const char *path) {
    char prefix[PATH_MAX];
    size_t length = strlen(path);
    if (length >= sizeof prefix) {
        return ENAMETOOLONG;
    }
    for (size_t end = 1; end <= length; end++) {
        if (end == length || path[end] == '/') {
            memcpy(prefix, path, end);
            prefix[end] = '\0';
            if (mkdir(prefix, 0777) != 0 && errno != EEXIST) {
                return errno;
            }
        }
    }
    struct stat status;
    if (stat(path, &status) != 0) {
        return errno;
    }
    return S_ISDIR(status.st_mode) ? 0 : ENOTDIR;
}
