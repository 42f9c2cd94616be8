#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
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
    *mapping = (Mapping){"", 0};
    if (!error && status.st_size > 0) {
        size_t length = (size_t)status.st_size;
        void *bytes = mmap(NULL, length, PROT_READ, MAP_PRIVATE | MAP_POPULATE, descriptor, 0);
        error = bytes == MAP_FAILED ? errno : 0;
        *mapping = error ? *mapping : (Mapping){bytes, length};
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

static void add_code_point(Text *text, uint32_t code) {
    static const unsigned char leads[] = {0, 0xc0, 0xe0, 0xf0};
    int tail = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    text_add_char(text, (char)(leads[tail] | code >> 6 * tail));
    while (tail-- > 0) {
        text_add_char(text, (char)(0x80 | (code >> 6 * tail & 0x3f)));
    }
}

// `high` is the position, 0 or 1, of the more significant byte of a unit. Returns 0, or the line
// of the first unit that is cut short or is half of a surrogate pair.
static uint32_t decode_utf16(const unsigned char *bytes, size_t length, int high, Text *out) {
    uint32_t line = 1;
    uint32_t lead = 0;
    for (size_t at = 0; at + 1 < length; at += 2) {
        uint32_t unit = (uint32_t)bytes[at + high] << 8 | bytes[at + !high];
        if ((lead != 0) != ((unit & 0xfc00) == 0xdc00)) {
            return line;
        }
        if (lead) {
            add_code_point(out, 0x10000 + ((lead & 0x3ff) << 10 | (unit & 0x3ff)));
            lead = 0;
        } else if ((unit & 0xfc00) == 0xd800) {
            lead = unit;
        } else if (unit != 0xfeff || at > 0) {
            add_code_point(out, unit);
        }
        line += unit == '\n';
    }
    return lead || length % 2 ? line : 0;
}

// Returns the position of the high byte if the text is UTF-16, and -1 if not. Without a mark, a
// NUL in the first unit tells: no text that we read starts with one.
static int utf16_byte_order(const unsigned char *bytes, size_t length) {
    if (length < 2) {
        return -1;
    }
    if ((bytes[0] == 0xfe && bytes[1] == 0xff) || (!bytes[0] && bytes[1])) {
        return 0;
    }
    return (bytes[0] == 0xff && bytes[1] == 0xfe) || (bytes[0] && !bytes[1]) ? 1 : -1;
}

bool file_read_text(const char *path, Text *contents, Diagnostics *diagnostics) {
    int error = file_read(path, contents);
    if (error) {
        return diagnose(diagnostics, SEVERITY_ERROR, (Place){.file = path}, "cannot be read: %s",
                        strerror(error));
    }
    const unsigned char *bytes = (const unsigned char *)text_string(contents);
    int high = utf16_byte_order(bytes, contents->length);
    if (high >= 0) {
        Text decoded = {0};
        uint32_t bad_line = decode_utf16(bytes, contents->length, high, &decoded);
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
