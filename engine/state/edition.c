#include "state/edition.h"

#include <string.h>

static const char magic[] = "flowlog state";

enum {
    FORMAT_VERSION = 1,
    BUFFER_BYTES = 1 << 16,
    // A smaller state is written as a whole in next to no time.
    LEAST_BYTES_TO_APPEND_TO = 8 << 20,
    USED_BYTES_PER_UNUSED_BYTE = 4
};

// Reading

typedef struct Parts {
    ByteReader blobs;
    Blob directory;
} Parts;

// Finds the last whole edition, and leaves the reader at its end. Returns false if there is none.
static bool find_last(ByteReader *file, Parts *parts) {
    bool has_any = false;
    for (ByteReader rest = *file; rest.at < rest.end; *file = rest, has_any = true) {
        ByteReader blobs = get_section(&rest);
        uint64_t checksum = get_number(&rest);
        ByteReader section = get_section(&rest);
        if (rest.failed) {
            break;
        }
        *parts = (Parts){blobs, {section.at, (size_t)(section.end - section.at), checksum, false}};
    }
    return has_any;
}

static ByteReader read_file(const Mapping *file) {
    return (ByteReader){file->bytes, file->bytes + file->length, false};
}

static const char *read_head(ByteReader *file) {
    if (strcmp(get_string(file), magic) != 0) {
        return "it is not a saved state";
    }
    if (get_number(file) != FORMAT_VERSION) {
        return file->failed ? STATE_IS_DAMAGED : "it has another format version";
    }
    return NULL;
}

const char *edition_open(Edition *edition, const Mapping *file, Codec *codec) {
    *edition = (Edition){0};
    ByteReader rest = read_file(file);
    const char *problem = read_head(&rest);
    Parts parts;
    if (problem || !find_last(&rest, &parts) ||
        !blob_expand(codec, parts.directory, &edition->directory)) {
        return problem ? problem : STATE_IS_DAMAGED;
    }
    edition->has_stub = rest.at < rest.end;
    DirectoryReader *reader = &edition->reader;
    reader->text = read_text(&edition->directory);
    reader->places = get_section(&reader->text);
    reader->contents = parts.blobs;
    reader->earlier = (ByteReader){file->bytes, parts.blobs.at, false};
    return NULL;
}

void edition_close(Edition *edition) {
    vec_free(&edition->reader.blobs);
    text_free(&edition->directory);
}

// Writing

typedef struct Writing {
    const Directory *directory;
    const Mapping *kept; // the file that is appended to, or NULL
    Text before;         // the blobs
    Text after;
    char buffer[BUFFER_BYTES];
} Writing;

static bool is_kept(const Mapping *kept, Blob blob) {
    return kept && !blob.is_owned;
}

static size_t count_bytes(const Directory *directory, const Mapping *kept) {
    size_t bytes = 0;
    vec_each (blob, &directory->blobs) {
        bytes += is_kept(kept, *blob) ? 0 : blob->size;
    }
    return bytes;
}

static void frame_blobs(Writing *writing, Codec *codec) {
    const Directory *directory = writing->directory;
    text_truncate(&writing->before, 0);
    if (!writing->kept) {
        put_string(&writing->before, magic);
        put_number(&writing->before, FORMAT_VERSION);
    }
    put_number(&writing->before, count_bytes(directory, writing->kept));

    Text places = {0};
    const char *end = writing->kept ? writing->kept->bytes : NULL;
    vec_each (blob, &directory->blobs) {
        bool is_earlier = is_kept(writing->kept, *blob);
        put_number(&places, is_earlier ? place_encode(blob->bytes - end) : PLACE_OF_NEW_BLOB);
        end = is_earlier ? blob->bytes + blob->size : end;
    }
    text_truncate(&codec->raw, 0);
    put_number(&codec->raw, places.length);
    text_append(&codec->raw, text_string(&places), places.length);
    text_append(&codec->raw, directory->text.bytes, directory->text.length);
    text_free(&places);

    Blob blob = blob_make(codec, &codec->raw);
    text_truncate(&writing->after, 0);
    put_number(&writing->after, blob.checksum);
    put_number(&writing->after, blob.size);
    text_append(&writing->after, blob.bytes, blob.size);
    blob_free(&blob);
}

// Blobs that lie side by side in a loaded file go out together, and small ones through the buffer.
static int write_edition(void *context, int descriptor) {
    Writing *writing = context;
    const Blob *blobs = writing->directory->blobs.items;
    size_t count = writing->directory->blobs.count;
    int error = file_write_all(descriptor, writing->before.bytes, writing->before.length);
    size_t buffered = 0;
    for (size_t i = 0; !error && i < count;) {
        Blob run = blobs[i++];
        if (is_kept(writing->kept, run)) {
            continue;
        }
        while (i < count && !run.is_owned && blobs[i].bytes == run.bytes + run.size) {
            run.size += blobs[i++].size;
        }
        if (buffered + run.size > BUFFER_BYTES) {
            error = file_write_all(descriptor, writing->buffer, buffered);
            buffered = 0;
        }
        if (run.size > BUFFER_BYTES) {
            error = error ? error : file_write_all(descriptor, run.bytes, run.size);
        } else {
            memcpy(writing->buffer + buffered, run.bytes, run.size);
            buffered += run.size;
        }
    }
    error = error ? error : file_write_all(descriptor, writing->buffer, buffered);
    return error ? error : file_write_all(descriptor, writing->after.bytes, writing->after.length);
}

static bool is_worth_appending(const Directory *directory, const Mapping *loaded,
                               const Store *store) {
    if (loaded->length <= store_threshold(store, LEAST_BYTES_TO_APPEND_TO)) {
        return false;
    }
    size_t used = count_bytes(directory, NULL);
    ByteReader rest = read_file(loaded);
    Parts parts;
    return !read_head(&rest) && find_last(&rest, &parts) && rest.at == rest.end &&
           loaded->length - parts.directory.size + count_bytes(directory, loaded) <=
               used + used / USED_BYTES_PER_UNUSED_BYTE;
}

int edition_write(const Directory *directory, const char *path, const Mapping *loaded, Store *store,
                  Codec *codec) {
    Writing *writing = mem_zalloc(1, sizeof *writing);
    writing->directory = directory;
    bool is_appended = false;
    if (is_worth_appending(directory, loaded, store)) {
        writing->kept = loaded;
        frame_blobs(writing, codec);
        is_appended = file_append(path, loaded, write_edition, writing);
    }
    int error = 0;
    if (!is_appended) {
        writing->kept = NULL;
        frame_blobs(writing, codec);
        error = file_replace_with(path, write_edition, writing);
    }
    text_free(&writing->before);
    text_free(&writing->after);
    mem_free(writing);
    return error;
}
