#include "state/state_file.h"

#include "state/edition.h"
#include "state/renumber.h"

#include <errno.h>
#include <stdatomic.h>
#include <string.h>

enum {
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

int state_save(State *state, const char *path, StateTag tag) {
    Directory directory = {0};
    write_directory(state, tag, &directory);
    int error =
        edition_write(&directory, path, &state->file, state->vault.store, state->vault.codecs);
    text_free(&directory.text);
    vec_free(&directory.blobs);
    return error;
}

// Loading. A function that returns text returns what is wrong with the file, or NULL.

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
        return STATE_IS_DAMAGED;
    }
    Verification verification = {reader, false};
    pool_run(state->vault.store->pool, reader->blobs.count / BLOBS_PER_TASK + 1, verify_blobs,
             &verification);
    return verification.has_failed || !state_restore_values(state) ? STATE_IS_DAMAGED : NULL;
}

bool state_load(State *state, const char *path, StateTag tag, Diagnostics *diagnostics) {
    Edition edition = {0};
    int error = file_map(path, &state->file);
    const char *problem =
        error ? strerror(error) : edition_open(&edition, &state->file, state->vault.codecs);
    problem = problem ? problem : read_directory(state, tag, &edition.reader);
    edition_close(&edition);
    if (problem) {
        state_clear(state);
    }
    // The first sets to be expanded are all in use, so a search for garbage among them can wait.
    state->vault.store->collection_threshold += state->file.length / 2;
    if (problem && error != ENOENT) {
        diagnose(diagnostics, SEVERITY_NOTE, (Place){.file = path},
                 "the saved state is not used: %s", problem);
    } else if (edition.has_stub) {
        diagnose(diagnostics, SEVERITY_NOTE, (Place){.file = path},
                 "the latest saving of the state was not finished, so the one before it counts");
    }
    return !problem;
}
