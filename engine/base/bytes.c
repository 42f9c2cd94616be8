#include "base/bytes.h"

#include <string.h>

void put_number(Text *out, uint64_t number) {
    char bytes[MOST_NUMBER_BYTES];
    text_append(out, bytes, (size_t)(write_number(bytes, number) - bytes));
}

void put_string(Text *out, const char *string) {
    text_append(out, string, strlen(string) + 1);
}

void put_hash(Text *out, XXH128_hash_t hash) {
    XXH128_canonical_t canonical;
    XXH128_canonicalFromHash(&canonical, hash);
    text_append(out, &canonical, sizeof canonical);
}

static void fail(ByteReader *reader) {
    reader->failed = true;
    reader->at = reader->end;
}

uint64_t get_index(ByteReader *reader, uint64_t limit) {
    uint64_t index = get_number(reader);
    if (index >= limit) {
        fail(reader);
        return 0;
    }
    return index;
}

size_t get_count(ByteReader *reader) {
    uint64_t count = get_number(reader);
    if (count > (uint64_t)(reader->end - reader->at)) {
        fail(reader);
        return 0;
    }
    return count;
}

const char *get_string(ByteReader *reader) {
    const char *string = reader->at;
    const char *end =
        string < reader->end ? memchr(string, 0, (size_t)(reader->end - string)) : NULL;
    if (!end) {
        fail(reader);
        return "";
    }
    reader->at = end + 1;
    return string;
}

ByteReader get_section(ByteReader *reader) {
    size_t length = get_count(reader);
    reader->at += length;
    return (ByteReader){reader->at - length, reader->at, false};
}

XXH128_hash_t get_hash(ByteReader *reader) {
    XXH128_canonical_t canonical = {0};
    if ((size_t)(reader->end - reader->at) < sizeof canonical) {
        fail(reader);
    } else {
        memcpy(&canonical, reader->at, sizeof canonical);
        reader->at += sizeof canonical;
    }
    return XXH128_hashFromCanonical(&canonical);
}
