// Compressed runs of bytes, of which a saved state is made.
#ifndef FLOWLOG_STATE_BLOB_H
#define FLOWLOG_STATE_BLOB_H

#include "base/bytes.h"
#include "base/vec.h"

// A zeroed Blob is absent.
typedef struct Blob {
    const char *bytes;
    size_t size;
    uint64_t checksum;
    bool is_owned; // otherwise the bytes lie in a loaded file
} Blob;

// One thread's means to make and open blobs. A zeroed Codec is ready.
typedef struct Codec {
    struct ZSTD_CCtx_s *compressor;
    struct ZSTD_DCtx_s *decompressor;
    Text raw; // for its user: what is to be compressed, or was expanded
} Codec;

// Frees what lies outside the heap. It needs no heap_run().
void codec_release(Codec *codec);

Blob blob_make(Codec *codec, const Text *raw);

// Replaces the text by the blob's contents. Returns false if it is damaged.
bool blob_expand(Codec *codec, Blob blob, Text *raw);

bool blob_is_intact(Blob blob);

static inline void blob_free(Blob *blob) {
    if (blob->is_owned) {
        mem_free((void *)blob->bytes);
    }
    *blob = (Blob){0};
}

#endif
