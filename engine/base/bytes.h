// The encoding of binary files and messages: variable-length numbers, strings and hashes.
#ifndef FLOWLOG_BASE_BYTES_H
#define FLOWLOG_BASE_BYTES_H

#include "base/text.h"

#include <stdint.h>
#include <xxhash.h>

enum {
    MOST_NUMBER_BYTES = 10
};

// Like put_number(), where there is known to be room. Returns the end of the number.
static inline char *write_number(char *out, uint64_t number) {
    for (; number >= 0x80; number >>= 7) {
        *out++ = (char)(number | 0x80);
    }
    *out++ = (char)number;
    return out;
}

void put_number(Text *out, uint64_t number);
void put_string(Text *out, const char *string);
void put_hash(Text *out, XXH128_hash_t hash);

// Reading past the end, or anything malformed, sets `failed` for good and yields zeroes and "".
typedef struct ByteReader {
    const char *at;
    const char *end;
    bool failed;
} ByteReader;

static inline ByteReader read_text(const Text *text) {
    return (ByteReader){text_string(text), text_string(text) + text->length, false};
}

static inline uint64_t get_number(ByteReader *reader) {
    if (reader->at < reader->end && (unsigned char)*reader->at < 0x80) {
        return (unsigned char)*reader->at++;
    }
    uint64_t number = 0;
    for (int shift = 0; shift < 64 && reader->at < reader->end; shift += 7) {
        unsigned char byte = (unsigned char)*reader->at++;
        number |= (uint64_t)(byte & 0x7f) << shift;
        if (byte < 0x80 && (shift < 63 || byte <= 1)) {
            return number;
        }
    }
    reader->failed = true;
    return 0;
}

// A number that must be less than `limit`.
uint64_t get_index(ByteReader *reader, uint64_t limit);

// The number of items that follow, each of at least one byte.
size_t get_count(ByteReader *reader);

// These point into the reader's bytes.
const char *get_string(ByteReader *reader);
ByteReader get_section(ByteReader *reader);

XXH128_hash_t get_hash(ByteReader *reader);

#endif
