#include "factdb/stamps.h"

#include "base/file.h"
#include "base/path.h"
#include "factdb/hashing.h"

#include <errno.h>
#include <sys/stat.h>

// The coarsest file systems count time in steps of two seconds.
enum {
    SECONDS_TO_SETTLE = 2
};

void stamps_start(Stamps *stamps, const char *root) {
    *stamps = (Stamps){.root = root, .start = time(NULL)};
}

uint32_t stamps_add(Stamps *stamps, const char *path) {
    uint32_t file = interner_add_string(&stamps->paths, path);
    if (file == stamps->files.count) {
        vec_push(&stamps->files, (StampedFile){0});
    }
    return file;
}

static uint64_t stamp_of(const struct stat *status) {
    uint64_t parts[] = {(uint64_t)status->st_size,        status->st_ino,
                        (uint64_t)status->st_mtim.tv_sec, (uint64_t)status->st_mtim.tv_nsec,
                        (uint64_t)status->st_ctim.tv_sec, (uint64_t)status->st_ctim.tv_nsec};
    return key_of_bytes(parts, sizeof parts) | 1;
}

static bool has_settled(const Stamps *stamps, const struct stat *status) {
    time_t limit = stamps->start - SECONDS_TO_SETTLE;
    return status->st_ctime < limit && status->st_mtime < limit;
}

XXH128_hash_t hash_of_link(const char *path, const char *root) {
    Arena arena = {0};
    path = arena_substring(&arena, path, strlen(path) - ends_with(path, "/"));
    const char *target = path_relative(path_resolve(&arena, path), root);
    XXH128_hash_t hash = path_exists(path) ? XXH3_128bits(target, strlen(target)) : MISSING_FILE;
    arena_free(&arena);
    return hash;
}

static StampedFile look_at(const Stamps *stamps, const char *path, const StampedFile *known) {
    if (ends_with(path, "/")) {
        return (StampedFile){.hash = hash_of_link(path, stamps->root)};
    }
    struct stat status;
    int error = stat(path, &status) == 0 ? 0 : errno;
    if (error == ENOENT || error == ENOTDIR) {
        return (StampedFile){.hash = MISSING_FILE};
    }
    if (!error && stamp_of(&status) == known->stamp) {
        return *known;
    }
    Text contents = {0};
    bool is_read = !error && S_ISREG(status.st_mode) && file_read(path, &contents) == 0;
    StampedFile file = {.hash = XXH3_128bits(contents.bytes, is_read ? contents.length : 0),
                        .stamp = is_read && has_settled(stamps, &status) ? stamp_of(&status) : 0};
    text_free(&contents);
    return file;
}

const StampedFile *stamps_check(Stamps *stamps, uint32_t file) {
    StampedFile *known = &stamps->files.items[file];
    if (!known->is_checked) {
        const char *path = interner_text(&stamps->paths, file);
        text_truncate(&stamps->path, 0);
        if (path[0] != '/') {
            text_add(&stamps->path, stamps->root);
            text_add_char(&stamps->path, '/');
        }
        text_add(&stamps->path, path);
        StampedFile found = look_at(stamps, stamps->path.bytes, known);
        found.is_checked = true;
        found.has_changed = known->has_changed || !XXH128_isEqual(found.hash, known->hash);
        stamps->has_news |= found.has_changed || found.stamp != known->stamp;
        *known = found;
    }
    return known;
}

void stamps_forget(Stamps *stamps, uint32_t file) {
    stamps->files.items[file].is_checked = false;
}

void stamps_put(const Stamps *stamps, uint32_t file, Text *out) {
    put_string(out, interner_text(&stamps->paths, file));
    put_hash(out, stamps->files.items[file].hash);
    put_number(out, stamps->files.items[file].stamp);
}

void stamps_get(Stamps *stamps, ByteReader *reader) {
    size_t count = stamps->files.count;
    uint32_t file = stamps_add(stamps, get_string(reader));
    stamps->files.items[file].hash = get_hash(reader);
    stamps->files.items[file].stamp = get_number(reader);
    reader->failed |= file != count;
}

void stamps_free(Stamps *stamps) {
    interner_free(&stamps->paths);
    vec_free(&stamps->files);
    text_free(&stamps->path);
}
