#include "state/directory.h"

void directory_put_blob(Directory *directory, Blob blob) {
    put_number(&directory->text, blob.size);
    put_number(&directory->text, blob.checksum);
    vec_push(&directory->blobs, blob);
}

Blob directory_get_blob(DirectoryReader *reader) {
    ByteReader *contents = &reader->contents;
    size_t size = get_index(&reader->text, (uint64_t)(contents->end - contents->at) + 1);
    contents->at += size;
    return vec_push(&reader->blobs,
                    (Blob){contents->at - size, size, get_number(&reader->text), false});
}
