#include "state/directory.h"

void directory_put_blob(Directory *directory, Blob blob) {
    put_number(&directory->text, blob.size);
    put_number(&directory->text, blob.checksum);
    vec_push(&directory->blobs, blob);
}

static const char *find_bytes(DirectoryReader *reader, size_t *size) {
    uint64_t place = get_number(&reader->places);
    if (place == PLACE_OF_NEW_BLOB) {
        ByteReader *contents = &reader->contents;
        *size = get_index(&reader->text, (uint64_t)(contents->end - contents->at) + 1);
        contents->at += *size;
        return contents->at - *size;
    }
    size_t length = (size_t)(reader->earlier.end - reader->earlier.at);
    uint64_t start = place % 2 ? reader->position + place / 2 : reader->position - place / 2;
    reader->text.failed |= start > length;
    start = start > length ? length : start;
    *size = get_index(&reader->text, length - start + 1);
    reader->position = start + *size;
    return reader->earlier.at + start;
}

Blob directory_get_blob(DirectoryReader *reader) {
    size_t size;
    const char *bytes = find_bytes(reader, &size);
    reader->text.failed |= reader->places.failed;
    return vec_push(&reader->blobs, (Blob){bytes, size, get_number(&reader->text), false});
}
