#include "factdb/states.h"

#include "factdb/hashing.h"
#include "factdb/sealed.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

static const char STATES[] = "states";
static const FileKind MANIFEST_FILE = {"flowlog manifest", 1};
static const FileKind RECORD_FILE = {"flowlog link", 1};

enum {
    STATES_KEPT = 6
};

void manifest_put(const Manifest *manifest, Text *out) {
    put_string(out, manifest->signature);
    put_number(out, manifest->units.count);
    vec_each (unit, &manifest->units) {
        put_number(out, unit->source);
        put_string(out, unit->name);
    }
}

bool manifest_get(Manifest *manifest, const Text *bytes) {
    ByteReader reader = read_text(bytes);
    *manifest = (Manifest){.signature = get_string(&reader)};
    for (size_t count = get_count(&reader); count > 0; count--) {
        uint64_t source = get_index(&reader, MAP_NO_KEY);
        vec_push(&manifest->units, (ManifestUnit){source, get_string(&reader)});
    }
    return reader_is_done(&reader);
}

static const char *file_of(Cache *cache, const char *name, const char *extension) {
    return cache_path(cache, STATES, arena_format(&cache->arena, "%s%s", name, extension));
}

static const char *state_of(Cache *cache, const char *file) {
    return arena_substring(&cache->arena, file, strcspn(file, "."));
}

const char *states_path(Cache *cache, const char *name) {
    return file_of(cache, name, ".state");
}

// How many sources the manifest has in common with the project, if that is half of its own or more.
static size_t likeness(const Text *bytes, const Map *sources) {
    Manifest manifest;
    size_t common = 0;
    if (manifest_get(&manifest, bytes)) {
        vec_each (unit, &manifest.units) {
            common += map_find(sources, unit->source) != NULL;
        }
    }
    common = common * 2 >= manifest.units.count ? common : 0;
    vec_free(&manifest.units);
    return common;
}

const char *states_choose(Cache *cache, const char *request, const Map *sources, Text *manifest) {
    uint64_t project = 0;
    for (const MapEntry *source = NULL; (source = map_next(sources, source));) {
        project += source->key;
    }
    const char *name = arena_format(&cache->arena, "%s-%016" PRIx64, request, project);
    size_t best = 0;
    Text bytes = {0};
    StringVec files = cache_list(cache, STATES);
    vec_each (file, &files) {
        if (!starts_with(*file, request) || !ends_with(*file, ".units") ||
            !sealed_read(MANIFEST_FILE, cache_path(cache, STATES, *file), &bytes)) {
            continue;
        }
        size_t common = likeness(&bytes, sources);
        if (common > best) {
            best = common;
            name = state_of(cache, *file);
            text_truncate(manifest, 0);
            text_append(manifest, bytes.bytes, bytes.length);
        }
    }
    vec_free(&files);
    text_free(&bytes);
    return name;
}

// The record is followed by the hash of its manifest.
bool states_read_record(Cache *cache, const char *name, const Text *manifest, Text *record) {
    if (!sealed_read(RECORD_FILE, file_of(cache, name, ".link"), record) ||
        record->length < HASH_NAME_LENGTH) {
        return false;
    }
    size_t length = record->length - HASH_NAME_LENGTH;
    bool belongs = strcmp(record->bytes + length, hash_name(&cache->arena, manifest)) == 0;
    text_truncate(record, length);
    return belongs;
}

bool states_write(Cache *cache, const char *name, const Text *manifest, const Text *record) {
    Text labelled = {0};
    text_append(&labelled, record->bytes, record->length);
    text_add(&labelled, hash_name(&cache->arena, manifest));
    bool is_written =
        cache_check(cache, sealed_write(RECORD_FILE, file_of(cache, name, ".link"), &labelled)) &&
        cache_check(cache, sealed_write(MANIFEST_FILE, file_of(cache, name, ".units"), manifest));
    text_free(&labelled);
    return is_written;
}

void states_touch(Cache *cache, const char *name) {
    utimensat(AT_FDCWD, file_of(cache, name, ".units"), NULL, 0);
}

// ---- Sweeping

typedef struct DatedFile {
    const char *name;
    struct timespec time;
} DatedFile;

static int latest_first(const void *left, const void *right) {
    struct timespec a = ((const DatedFile *)left)->time;
    struct timespec b = ((const DatedFile *)right)->time;
    return a.tv_sec != b.tv_sec ? (a.tv_sec < b.tv_sec) * 2 - 1
                                : (a.tv_nsec < b.tv_nsec) - (a.tv_nsec > b.tv_nsec);
}

// Returns false if the state is of no use to this version of the tool.
static bool keep_units_of(Cache *cache, const char *file, Interner *units) {
    Text bytes = {0};
    Manifest manifest = {0};
    bool is_usable = sealed_read(MANIFEST_FILE, cache_path(cache, STATES, file), &bytes) &&
                     manifest_get(&manifest, &bytes) &&
                     starts_with(manifest.signature, cache_tool_version());
    for (size_t i = 0; is_usable && i < manifest.units.count; i++) {
        interner_add_string(units, manifest.units.items[i].name);
    }
    vec_free(&manifest.units);
    text_free(&bytes);
    return is_usable;
}

static Map choose_kept(Cache *cache, const StringVec *files, Interner *units) {
    VEC(DatedFile) manifests = {0};
    vec_each (file, files) {
        struct stat status;
        if (ends_with(*file, ".units") && stat(cache_path(cache, STATES, *file), &status) == 0) {
            vec_push(&manifests, (DatedFile){*file, status.st_mtim});
        }
    }
    vec_sort(&manifests, latest_first);
    Map kept = {0};
    vec_each (manifest, &manifests) {
        if (kept.count < STATES_KEPT && keep_units_of(cache, manifest->name, units)) {
            map_add(&kept, key_of_string(state_of(cache, manifest->name)));
        }
    }
    vec_free(&manifests);
    return kept;
}

void states_sweep(Cache *cache, const StringVec *in_use, bool only_outdated) {
    if (!cache_claim(cache)) {
        return;
    }
    Interner units = {0};
    vec_each (name, in_use) {
        interner_add_string(&units, *name);
    }
    StringVec files = cache_list(cache, STATES);
    Map kept = choose_kept(cache, &files, &units);
    vec_each (file, &files) {
        bool is_ours = strspn(*file, "0123456789abcdef") == HASH_NAME_LENGTH;
        if (is_ours && !only_outdated &&
            (ends_with(*file, ".tmp") || !map_find(&kept, key_of_string(state_of(cache, *file))))) {
            unlink(cache_path(cache, STATES, *file));
        }
    }
    cache_sweep(cache, &units, only_outdated);
    map_free(&kept);
    vec_free(&files);
    interner_free(&units);
}
