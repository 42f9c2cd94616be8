#include "state/shelf.h"

#include "base/radix.h"
#include "state/set_coding.h"
#include "state/vault.h"

enum {
    VOLUME_BYTES = 256 << 10,
    // A volume is written again once it holds more than one unused set for this many.
    SETS_PER_UNUSED_SET = 8
};

// Its bytes are a section for each id, which is empty for a set that was swept away.
typedef struct Volume {
    uint32_t first_id;
    uint32_t count;
    uint32_t set_count;
    Blob blob;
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
    if (volume->sets) {
        return;
    }
    volume->sets = table_create(shelf->vault->store, 0);
    if (!blob_expand(shelf->vault->codecs, volume->blob, &volume->raw)) {
        text_truncate(&volume->raw, 0);
    }
    ByteReader reader = read_from(volume, 0);
    while (volume->offsets.count < volume->count && reader.at < reader.end) {
        vec_push(&volume->offsets, (size_t)(reader.at - volume->raw.bytes));
        table_append(volume->sets, NULL, SET_EMPTY);
        get_section(&reader);
    }
}

static ByteReader section_of(const Volume *volume, size_t position) {
    ByteReader reader = read_from(volume, volume->offsets.items[position]);
    return get_section(&reader);
}

// Stowing

typedef struct Stowing {
    const Shelf *shelf;
    SetVec sets; // the new ones, in the order of their ids
    size_t first_volume;
    uint32_t first_id;
} Stowing;

static void sort_by_count(SetVec *sets) {
    uint32_t(*records)[1 + SET_WORDS] = mem_alloc(sets->count, sizeof *records);
    for (size_t i = 0; i < sets->count; i++) {
        row_put(records[i], &(uint32_t){set_count(sets->items[i])}, 1, sets->items[i]);
    }
    sort_records(records[0], sets->count, 1 + SET_WORDS, 1);
    for (size_t i = 0; i < sets->count; i++) {
        sets->items[i] = row_set(records[i], 1);
    }
    mem_free(records);
}

static void write_volume(void *context, size_t task, unsigned worker) {
    const Stowing *stowing = context;
    const Vault *vault = stowing->shelf->vault;
    Volume *volume = stowing->shelf->volumes.items[stowing->first_volume + task];
    Codec *codec = &vault->codecs[worker];
    Text section = {0};
    text_truncate(&codec->raw, 0);
    for (uint32_t i = 0; i < volume->count; i++) {
        text_truncate(&section, 0);
        put_set(&section, vault->store->kernels,
                stowing->sets.items[volume->first_id - stowing->first_id + i]);
        put_number(&codec->raw, section.length);
        text_append(&codec->raw, section.bytes, section.length);
    }
    text_free(&section);
    volume->blob = blob_make(codec, &codec->raw);
}

static void write_volumes(Shelf *shelf, Stowing *stowing, Map *tickets) {
    if (stowing->sets.count > UINT32_MAX - shelf->next_id) {
        heap_fail();
    }
    sort_by_count(&stowing->sets);
    size_t bytes = VOLUME_BYTES;
    vec_each (set, &stowing->sets) {
        if (bytes >= VOLUME_BYTES) {
            vec_push(&shelf->volumes, mem_zalloc(1, sizeof(Volume)))->first_id = shelf->next_id;
            bytes = 0;
        }
        Volume *volume = vec_last(&shelf->volumes);
        volume->set_count = ++volume->count;
        bytes += set_bytes(*set);
        map_put(tickets, *set, ticket_make(shelf->next_id++, set_count(*set)));
    }
    pool_run(shelf->vault->store->pool, shelf->volumes.count - stowing->first_volume, write_volume,
             stowing);
}

void shelf_stow(Shelf *shelf, SetVec *sets) {
    Stowing stowing = {shelf, .first_volume = shelf->volumes.count, .first_id = shelf->next_id};
    Map tickets = {0};
    Set previous = SET_EMPTY;
    vec_each (set, sets) {
        if (*set != previous && !is_ticket(*set) && map_add(&tickets, *set)) {
            Set ticket = map_get(&shelf->fetched, *set, SET_EMPTY);
            if (ticket == SET_EMPTY) {
                vec_push(&stowing.sets, *set);
            }
            map_put(&tickets, *set, ticket);
        }
        previous = *set;
    }
    if (stowing.sets.count > 0) {
        write_volumes(shelf, &stowing, &tickets);
    }
    vec_each (set, sets) {
        *set = map_get(&tickets, *set, *set);
    }
    map_free(&tickets);
    vec_free(&stowing.sets);
}

// Fetching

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

Set shelf_fetch(Shelf *shelf, Set ticket) {
    if (!is_ticket(ticket)) {
        return ticket;
    }
    Volume *volume = find_volume(shelf, ticket_id(ticket));
    if (!volume) {
        return SET_EMPTY;
    }
    open_volume(shelf, volume);
    size_t position = ticket_id(ticket) - volume->first_id;
    if (position >= volume->sets->count) {
        return SET_EMPTY;
    }
    Set set = table_set(volume->sets, position);
    if (set == SET_EMPTY) {
        Vault *vault = shelf->vault;
        ByteReader reader = section_of(volume, position);
        set = vault_share(vault, get_set(&reader, vault->store->kernels, &shelf->decoded));
        row_put_set(table_row(volume->sets, position), 0, set);
        volume->sets->shares[0].holds_shared = true;
        map_put(&shelf->fetched, set, ticket_make(ticket_id(ticket), set_count(set)));
    }
    return ticket_make(ticket_id(ticket), set_count(set)) == ticket ? set : SET_EMPTY;
}

// Sweeping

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
    Map fetched = {0};
    for (const MapEntry *entry = NULL; (entry = map_next(&shelf->fetched, entry));) {
        uint32_t id = ticket_id(entry->value);
        if (is_used(used, id) && find_volume(shelf, id)->sets) {
            map_put(&fetched, entry->key, entry->value);
        }
    }
    map_free(&shelf->fetched);
    shelf->fetched = fetched;
}

// The directory

void shelf_save(const Shelf *shelf, Directory *directory) {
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
    map_free(&shelf->fetched);
    set_buffer_free(&shelf->decoded);
    shelf->next_id = 0;
}
