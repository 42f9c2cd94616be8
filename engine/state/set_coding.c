#include "state/set_coding.h"

#include <endian.h>
#include <string.h>

char *write_members(char *out, const Kernels *kernels, Set set, uint32_t *base) {
    bool is_first = true;
    uint32_t last = 0;
    SetReader reader;
    for (set_read(&reader, set); set_next_run(&reader, kernels);) {
        for (uint32_t i = 0; i < reader.count; i++) {
            uint32_t value = reader.values[i];
            out = write_number(out, is_first ? difference_encode(value, *base) : value - last - 1);
            *base = is_first ? value : *base;
            is_first = false;
            last = value;
        }
    }
    return out;
}

Set get_members(ByteReader *reader, size_t count, uint32_t *base, SetBuffer *buffer) {
    *base = difference_decode(get_number(reader), *base);
    if (count < 2) {
        return count ? set_of(*base) : SET_EMPTY;
    }
    uint32_t *values = set_buffer_start(buffer, count, false)->data;
    values[0] = *base;
    for (size_t i = 1; i < count; i++) {
        values[i] = values[i - 1] + 1 + (uint32_t)get_number(reader);
        if (values[i] <= values[i - 1]) {
            return SET_EMPTY;
        }
    }
    return set_buffer_end_array(buffer, count);
}

// A block's words are little-endian in a file.
static void copy_block(void *to, const void *from) {
    Block block;
    memcpy(&block, from, sizeof block);
    for (size_t i = 0; i < BLOCK_WORDS; i++) {
        block.words[i] = htole64(block.words[i]);
    }
    memcpy(to, &block, sizeof block);
}

void put_set(Text *out, const Kernels *kernels, Set set) {
    SetView view;
    set_view(set, &view);
    size_t count = view.block_count ? view.block_count : view.count;
    put_number(out, view.block_count > 0);
    put_number(out, count);
    char *at = text_extend(out, count * MOST_NUMBER_BYTES + view.block_count * sizeof(Block));
    if (!view.block_count) {
        at = write_members(at, kernels, set, &(uint32_t){0});
    }
    for (size_t i = 0; i < view.block_count; i++) {
        at = write_number(at, view.values[i] - (i ? view.values[i - 1] + 1 : 0));
        copy_block(at, &view.blocks[i]);
        at += sizeof(Block);
    }
    text_truncate(out, (size_t)(at - out->bytes));
}

Set get_set(ByteReader *reader, const Kernels *kernels, SetBuffer *buffer) {
    bool has_blocks = get_index(reader, 2);
    size_t count = get_count(reader);
    if (!has_blocks) {
        return get_members(reader, count, &(uint32_t){0}, buffer);
    }
    if (count > (size_t)(reader->end - reader->at) / sizeof(Block)) {
        return SET_EMPTY;
    }
    SetBody *body = set_buffer_start(buffer, count, true);
    size_t members = 0;
    for (size_t i = 0, key = 0; i < count; i++, key++) {
        key += get_index(reader, (UINT32_MAX >> BLOCK_SHIFT) + 1 - key);
        if (reader->failed || (size_t)(reader->end - reader->at) < sizeof(Block)) {
            return SET_EMPTY;
        }
        Block *block = &set_body_blocks(body)[i];
        copy_block(block, reader->at);
        reader->at += sizeof(Block);
        set_body_keys(body)[i] = (uint32_t)key;
        uint32_t found = kernels->intersect(block, block, block);
        if (found == 0) {
            return SET_EMPTY;
        }
        members += found;
    }
    return set_buffer_end_blocks(buffer, kernels, count, members);
}
