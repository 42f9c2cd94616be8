#include "state/state_file.h"

#include "base/file.h"
#include "state/renumber.h"

#include <errno.h>
#include <stdatomic.h>
#include <string.h>

static const char magic[] = "flowlog state";

enum {
    FORMAT_VERSION = 1,
    BUFFER_BYTES = 1 << 16,
    BLOBS_PER_TASK = 256
};

// Saving

void state_compress(State *state) {
    Compression *compression = compression_create(&state->vault);
    for (uint32_t i = 0; i < state->program->relation_count; i++) {
        compression_add_pages(compression, &state->holdings[i].tuples.pages);
        compression_add_pages(compression, &state->holdings[i].history.pages);
    }
    compression_start(compression);
    compression_end(compression);
}

static void write_directory(State *state, StateTag tag, Directory *directory) {
    Text *text = &directory->text;
    put_number(text, tag.program);
    put_string(text, tag.release);
    put_string(text, tag.label);
    state->swept_size = state->swept_size ? state->swept_size : dictionary_size(state->values);
    put_number(text, state->swept_size);
    dictionary_save(&state->dictionary, state->values, state->vault.store->pool,
                    state->vault.codecs, directory);
    shelf_save(&state->vault.shelf, directory);
    for (uint32_t i = 0; i < state->program->relation_count; i++) {
        const Holding *holding = &state->holdings[i];
        put_string(text, state->program->relations[i].name);
        put_number(text, state->program->relations[i].arity);
        put_number(text, holding->history.shape.layout.value);
        put_number(text, holding->source);
        archive_save(&holding->tuples, directory);
        archive_save(&holding->history, directory);
    }
    for (uint32_t i = 0; i < state->program->stratum_count; i++) {
        put_number(text, state->strata[i].cost);
        put_number(text, state->strata[i].next_rank);
    }
}

typedef struct Writing {
    Text head;
    Directory directory;
    char buffer[BUFFER_BYTES];
} Writing;

// Blobs that lie side by side in a loaded file go out together, and small ones through the buffer.
static int write_blobs(void *context, int descriptor) {
    Writing *writing = context;
    const Blob *blobs = writing->directory.blobs.items;
    size_t count = writing->directory.blobs.count;
    int error = file_write_all(descriptor, writing->head.bytes, writing->head.length);
    size_t buffered = 0;
    for (size_t i = 0; !error && i < count;) {
        Blob run = blobs[i++];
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
    return error ? error : file_write_all(descriptor, writing->buffer, buffered);
}

int state_save(State *state, const char *path, StateTag tag) {
    Writing *writing = mem_zalloc(1, sizeof *writing);
    write_directory(state, tag, &writing->directory);
    Blob directory = blob_make(state->vault.codecs, &writing->directory.text);
    put_string(&writing->head, magic);
    put_number(&writing->head, FORMAT_VERSION);
    put_number(&writing->head, directory.checksum);
    put_number(&writing->head, directory.size);
    text_append(&writing->head, directory.bytes, directory.size);
    int error = file_replace_with(path, write_blobs, writing);
    blob_free(&directory);
    text_free(&writing->head);
    text_free(&writing->directory.text);
    vec_free(&writing->directory.blobs);
    mem_free(writing);
    return error;
}

// Loading. A function that returns text returns what is wrong with the file, or NULL.

static const char damaged[] = "it is damaged";

typedef struct Verification {
    const DirectoryReader *reader;
    atomic_bool has_failed;
} Verification;

static void verify_blobs(void *context, size_t task, unsigned worker) {
    (void)worker;
    Verification *verification = context;
    const DirectoryReader *reader = verification->reader;
    for (size_t i = task * BLOBS_PER_TASK;
         i < (task + 1) * BLOBS_PER_TASK && i < reader->blobs.count; i++) {
        if (!blob_is_intact(reader->blobs.items[i])) {
            verification->has_failed = true;
        }
    }
}

static void read_holding(State *state, uint32_t index, DirectoryReader *reader) {
    const Relation *relation = &state->program->relations[index];
    reader->text.failed |= strcmp(get_string(&reader->text), relation->name) != 0 ||
                           get_number(&reader->text) != relation->arity;
    uint32_t column = (uint32_t)get_index(&reader->text, rank_column(relation->arity));
    reader->text.failed |= relation->best != AGGREGATE_NONE && column != relation->best_column;
    state_set_layout(state, index, column);
    state->holdings[index].source = get_number(&reader->text);
    archive_load(&state->holdings[index].tuples, reader);
    archive_load(&state->holdings[index].history, reader);
}

static const char *read_directory(State *state, StateTag tag, DirectoryReader *reader) {
    ByteReader *text = &reader->text;
    if (get_number(text) != tag.program) {
        return "it is of another program";
    }
    state->is_of_other_release = strcmp(get_string(text), tag.release) != 0;
    if (strcmp(get_string(text), tag.label) != 0) {
        return "it has another label";
    }
    state->swept_size = get_index(text, UINT32_MAX);
    dictionary_load(&state->dictionary, state->values, reader);
    shelf_load(&state->vault.shelf, reader);
    for (uint32_t i = 0; i < state->program->relation_count; i++) {
        read_holding(state, i, reader);
    }
    for (uint32_t i = 0; i < state->program->stratum_count; i++) {
        state->strata[i].cost = get_index(text, (uint64_t)1 << 48);
        state->strata[i].next_rank = (uint32_t)get_number(text);
    }
    if (text->failed || text->at != text->end || reader->contents.at != reader->contents.end) {
        return damaged;
    }
    Verification verification = {reader, false};
    pool_run(state->vault.store->pool, reader->blobs.count / BLOBS_PER_TASK + 1, verify_blobs,
             &verification);
    return verification.has_failed || !state_restore_values(state) ? damaged : NULL;
}

static const char *read_state(State *state, StateTag tag) {
    ByteReader file = {state->file.bytes, state->file.bytes + state->file.length, false};
    if (strcmp(get_string(&file), magic) != 0) {
        return "it is not a saved state";
    }
    if (get_number(&file) != FORMAT_VERSION) {
        return file.failed ? damaged : "it has another format version";
    }
    uint64_t checksum = get_number(&file);
    ByteReader section = get_section(&file);
    Blob blob = {section.at, (size_t)(section.end - section.at), checksum, false};
    Text directory = {0};
    const char *problem = damaged;
    if (blob_expand(state->vault.codecs, blob, &directory)) {
        DirectoryReader reader = {.text = read_text(&directory), .contents = file};
        problem = read_directory(state, tag, &reader);
        vec_free(&reader.blobs);
    }
    text_free(&directory);
    return problem;
}

bool state_load(State *state, const char *path, StateTag tag, Diagnostics *diagnostics) {
    int error = file_map(path, &state->file);
    const char *problem = error ? strerror(error) : read_state(state, tag);
    if (problem) {
        state_clear(state);
    }
    if (problem && error != ENOENT) {
        diagnose(diagnostics, SEVERITY_NOTE, (Place){.file = path},
                 "the saved state is not used: %s", problem);
    }
    return !problem;
}
