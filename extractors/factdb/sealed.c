#include "factdb/sealed.h"

#include "base/file.h"
#include "base/memory.h"

#include <string.h>
#include <zstd.h>

enum {
    COMPRESSION_LEVEL = 1
};

void seal(FileKind kind, const Text *plain, Text *out) {
    size_t room = ZSTD_compressBound(plain->length);
    char *frame = mem_alloc(room, 1);
    size_t length = ZSTD_compress(frame, room, plain->bytes, plain->length, COMPRESSION_LEVEL);
    if (ZSTD_isError(length)) {
        heap_fail(); // with room for the bound, only memory can run out
    }
    put_string(out, kind.magic);
    put_number(out, kind.version);
    put_hash(out, XXH3_128bits(frame, length));
    text_append(out, frame, length);
    mem_free(frame);
}

bool unseal(FileKind kind, const char *bytes, size_t length, Text *plain) {
    text_truncate(plain, 0);
    ByteReader header = {bytes, bytes + length, false};
    bool ours = strcmp(get_string(&header), kind.magic) == 0 && get_number(&header) == kind.version;
    XXH128_hash_t checksum = get_hash(&header);
    size_t frame_length = (size_t)(header.end - header.at);
    if (!ours || header.failed ||
        !XXH128_isEqual(checksum, XXH3_128bits(header.at, frame_length))) {
        return false;
    }
    // The codes for an error and for an unknown size are larger than this.
    unsigned long long size = ZSTD_getFrameContentSize(header.at, frame_length);
    return size <= UINT32_MAX &&
           ZSTD_decompress(text_extend(plain, size), size, header.at, frame_length) == size;
}

int sealed_write(FileKind kind, const char *path, const Text *plain) {
    Text bytes = {0};
    seal(kind, plain, &bytes);
    int error = file_replace(path, bytes.bytes, bytes.length);
    text_free(&bytes);
    return error;
}

bool sealed_read(FileKind kind, const char *path, Text *plain) {
    Text bytes = {0};
    bool sound =
        file_read(path, &bytes) == 0 && unseal(kind, text_string(&bytes), bytes.length, plain);
    text_free(&bytes);
    return sound;
}
