// Stands in for engine/state/blob.c. Without compression and checksums, a changed byte of a state
// file reaches the code that reads it.
#include "state/blob.h"

#include <string.h>

void codec_release(Codec *codec) {
    (void)codec;
}

Blob blob_make(Codec *codec, const Text *raw) {
    (void)codec;
    return (Blob){memcpy(mem_alloc(raw->length + 1, 1), text_string(raw), raw->length), raw->length,
                  0, true};
}

bool blob_expand(Codec *codec, Blob blob, Text *raw) {
    (void)codec;
    text_truncate(raw, 0);
    text_append(raw, blob.bytes, blob.size);
    return true;
}

bool blob_is_intact(Blob blob) {
    (void)blob;
    return true;
}
