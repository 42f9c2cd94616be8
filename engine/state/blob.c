#include "state/blob.h"

#include <zstd.h>

enum {
    COMPRESSION_LEVEL = 1,
    // No block of a zstd frame expands by more than this.
    MOST_EXPANSION = 1 << 16
};

void codec_release(Codec *codec) {
    ZSTD_freeCCtx(codec->compressor);
    ZSTD_freeDCtx(codec->decompressor);
    codec->compressor = NULL;
    codec->decompressor = NULL;
}

Blob blob_make(Codec *codec, const Text *raw) {
    codec->compressor = codec->compressor ? codec->compressor : ZSTD_createCCtx();
    if (!codec->compressor) {
        heap_fail();
    }
    size_t room = ZSTD_compressBound(raw->length);
    char *bytes = mem_alloc(room, 1);
    size_t size = ZSTD_compressCCtx(codec->compressor, bytes, room, text_string(raw), raw->length,
                                    COMPRESSION_LEVEL);
    if (ZSTD_isError(size)) {
        heap_fail(); // with room for the worst case, only memory can run out
    }
    bytes = mem_resize(bytes, size, 1);
    return (Blob){bytes, size, XXH3_64bits(bytes, size), true};
}

bool blob_expand(Codec *codec, Blob blob, Text *raw) {
    codec->decompressor = codec->decompressor ? codec->decompressor : ZSTD_createDCtx();
    if (!codec->decompressor) {
        heap_fail();
    }
    text_truncate(raw, 0);
    unsigned long long size = ZSTD_getFrameContentSize(blob.bytes, blob.size);
    if (!blob_is_intact(blob) || size / MOST_EXPANSION > blob.size) {
        return false;
    }
    char *bytes = text_extend(raw, size);
    return ZSTD_decompressDCtx(codec->decompressor, bytes, size, blob.bytes, blob.size) == size;
}

bool blob_is_intact(Blob blob) {
    return XXH3_64bits(blob.bytes, blob.size) == blob.checksum;
}
