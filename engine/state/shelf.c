#include "state/shelf.h"

#include "state/set_coding.h"
#include "state/vault.h"

enum {
    VOLUME_BYTES = 128 << 10,
    // A volume is written again once it holds more than one unused set for this many.
    SETS_PER_UNUSED_SET = 8
};

// Its bytes are a section for each id, which is empty for a set that was swept away.
typedef struct Volume {
    uint32_t first_id;
    uint32_t count;
    uint32_t set_count;
    Blob blob; // absent while it is being written
    Text raw;
    VEC(size_t) offsets;
    Table *sets; // a row for each id, empty until it is read; NULL until the volume is opened
} Volume;

static void close_volume(Volume *volume) {
    text_free(&volume->raw);
    vec_free(&volume->offsets);
    table_destroy(volume->sets);
    volume->sets = NULL;
}

static void free_volume(Volume *volume) {
    close_volume(volume);
    blob_free(&volume->blob);
    mem_free(volume);
}

static ByteReader read_from(const Volume *volume, size_t offset) {
    ByteReader reader = read_text(&volume->raw);
    reader.at += offset;
    return reader;
}

static void open_volume(const Shelf *shelf, Volume *volume) {
    Vault *vault = shelf->vault;
    volume->sets = volume->sets ? volume->sets : table_create(vault->store, 0);
    if (volume->blob.bytes && volume->offsets.count == 0 &&
        !blob_expand(vault->codecs, volume->blob, &volume->raw)) {
        text_truncate(&volume->raw, 0);
    }
    ByteReader reader = read_from(volume, 0);
    while (volume->offsets.count < volume->count && reader.at < reader.end) {
        vec_push(&volume->offsets, (size_t)(reader.at - volume->raw.bytes));
        get_section(&reader);
    }
    while (volume->sets->count < volume->offsets.count) {
        table_append(volume->sets, NULL, SET_EMPTY);
    }
}

static ByteReader section_of(const Volume *volume, size_t position) {
    ByteReader reader =
        read_from(volume, position < volume->offsets.count ? volume->offsets.items[position]
                                                           : volume->raw.length);
    return get_section(&reader);
}

// An entry of `ids` has 32 more bits of the hash above the id.
static uint64_t *find_entry(Shelf *shelf, const char *bytes, size_t length, uint32_t *check) {
    XXH128_hash_t hash = XXH3_128bits(bytes, length);
    *check = (uint32_t)hash.high64 | 1;
    return map_slot(&shelf->ids, hash.low64 >> 1);
}

uint32_t shelf_add(Shelf *shelf, Set set) {
    Text *encoded = &shelf->encoded;
    text_truncate(encoded, 0);
    put_set(encoded, shelf->vault->store->kernels, set);
    uint32_t check;
    uint64_t *entry = find_entry(shelf, encoded->bytes, encoded->length, &check);
    if (*entry >> 32 == check) {
        return (uint32_t)*entry;
    }
    if (shelf->next_id == UINT32_MAX) {
        heap_fail();
    }
    *entry = map_pair(check, shelf->next_id);
    Volume *volume = shelf->volumes.count ? vec_last(&shelf->volumes) : NULL;
    if (!volume || volume->blob.bytes || volume->raw.length >= VOLUME_BYTES ||
        volume->first_id + volume->count != shelf->next_id) {
        volume = vec_push(&shelf->volumes, mem_zalloc(1, sizeof *volume));
        volume->first_id = shelf->next_id;
    }
    vec_push(&volume->offsets, volume->raw.length);
    put_number(&volume->raw, encoded->length);
    text_append(&volume->raw, encoded->bytes, encoded->length);
    volume->count++;
    volume->set_count++;
    return shelf->next_id++;
}

static Volume *find_volume(const Shelf *shelf, uint64_t id) {
    size_t low = 0;
    for (size_t high = shelf->volumes.count; low < high;) {
        size_t middle = (low + high) / 2;
        if (shelf->volumes.items[middle]->first_id <= id) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low ? shelf->volumes.items[low - 1] : NULL;
}

Set shelf_get(Shelf *shelf, uint64_t id) {
    Volume *volume = find_volume(shelf, id);
    if (!volume) {
        return SET_EMPTY;
    }
    size_t position = id - volume->first_id;
    if (!volume->sets || position >= volume->sets->count) {
        open_volume(shelf, volume);
    }
    if (position >= volume->sets->count) {
        return SET_EMPTY;
    }
    if (table_set(volume->sets, position) == SET_EMPTY) {
        Vault *vault = shelf->vault;
        ByteReader reader = section_of(volume, position);
        uint32_t check;
        uint64_t *entry = find_entry(shelf, reader.at, (size_t)(reader.end - reader.at), &check);
        *entry = map_pair(check, (uint32_t)id);
        Set set = get_set(&reader, vault->store->kernels, &shelf->decoded);
        row_put_set(table_row(volume->sets, position), 0, vault_share(vault, set));
        volume->sets->shares[0].holds_shared = true;
    }
    return table_set(volume->sets, position);
}

typedef struct Sealing {
    Codec *codecs;
    VEC(Volume *) volumes;
} Sealing;

static void compress_volume(void *context, size_t task, unsigned worker) {
    const Sealing *sealing = context;
    Volume *volume = sealing->volumes.items[task];
    volume->blob = blob_make(&sealing->codecs[worker], &volume->raw);
}

void shelf_seal(Shelf *shelf, bool all) {
    Sealing sealing = {.codecs = shelf->vault->codecs};
    vec_each (volume, &shelf->volumes) {
        if (!(*volume)->blob.bytes && (all || (*volume)->raw.length >= VOLUME_BYTES)) {
            vec_push(&sealing.volumes, *volume);
        }
    }
    pool_run(shelf->vault->store->pool, sealing.volumes.count, compress_volume, &sealing);
    vec_each (volume, &sealing.volumes) {
        close_volume(*volume);
    }
    vec_free(&sealing.volumes);
}

static bool is_used(const U32Vec *used, uint32_t id) {
    size_t rank = sorted_rank(used->items, used->count, id);
    return rank < used->count && used->items[rank] == id;
}

static uint32_t count_used(const Volume *volume, const U32Vec *used) {
    return (uint32_t)(sorted_rank(used->items, used->count, volume->first_id + volume->count) -
                      sorted_rank(used->items, used->count, volume->first_id));
}

static void thin_out(const Shelf *shelf, Volume *volume, const U32Vec *used) {
    open_volume(shelf, volume);
    Text kept = {0};
    for (uint32_t i = 0; i < volume->offsets.count; i++) {
        ByteReader section = section_of(volume, i);
        size_t length =
            is_used(used, volume->first_id + i) ? (size_t)(section.end - section.at) : 0;
        put_number(&kept, length);
        text_append(&kept, section.at, length);
    }
    close_volume(volume);
    blob_free(&volume->blob);
    volume->blob = blob_make(shelf->vault->codecs, &kept);
    text_free(&kept);
}

void shelf_sweep(Shelf *shelf, const U32Vec *used) {
    size_t kept = 0;
    vec_each (slot, &shelf->volumes) {
        Volume *volume = *slot;
        uint32_t count = count_used(volume, used);
        if (count == 0) {
            free_volume(volume);
            continue;
        }
        if (count + count / SETS_PER_UNUSED_SET < volume->set_count) {
            thin_out(shelf, volume, used);
            volume->set_count = count;
        }
        shelf->volumes.items[kept++] = volume;
    }
    shelf->volumes.count = kept;
    Map ids = {0};
    for (const MapEntry *entry = NULL; (entry = map_next(&shelf->ids, entry));) {
        if (is_used(used, (uint32_t)entry->value)) {
            map_put(&ids, entry->key, entry->value);
        }
    }
    map_free(&shelf->ids);
    shelf->ids = ids;
}

void shelf_save(Shelf *shelf, Directory *directory) {
    shelf_seal(shelf, true);
    put_number(&directory->text, shelf->volumes.count);
    uint32_t end = 0;
    vec_each (slot, &shelf->volumes) {
        const Volume *volume = *slot;
        put_number(&directory->text, volume->first_id - end);
        put_number(&directory->text, volume->count);
        put_number(&directory->text, volume->set_count);
        directory_put_blob(directory, volume->blob);
        end = volume->first_id + volume->count;
    }
}

void shelf_load(Shelf *shelf, DirectoryReader *reader) {
    ByteReader *text = &reader->text;
    for (size_t count = get_count(text); count > 0 && !text->failed; count--) {
        Volume *volume = vec_push(&shelf->volumes, mem_zalloc(1, sizeof *volume));
        volume->first_id = shelf->next_id + (uint32_t)get_index(text, UINT32_MAX - shelf->next_id);
        volume->count = (uint32_t)get_index(text, UINT32_MAX - volume->first_id);
        volume->set_count = (uint32_t)get_index(text, volume->count + 1);
        volume->blob = directory_get_blob(reader);
        shelf->next_id = volume->first_id + volume->count;
    }
}

void shelf_clear(Shelf *shelf) {
    vec_each (volume, &shelf->volumes) {
        free_volume(*volume);
    }
    vec_free(&shelf->volumes);
    map_free(&shelf->ids);
    text_free(&shelf->encoded);
    set_buffer_free(&shelf->decoded);
    shelf->next_id = 0;
}
