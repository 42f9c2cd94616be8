#include "factdb/link.h"

#include "factdb/hashing.h"
#include "factdb/sealed.h"
#include "factdb/tally.h"

typedef struct OpenFile {
    const UnitFile *file; // NULL until it is needed
    UnitFile *owned;
} OpenFile;

typedef struct Linker {
    const Link *link;
    Outline outline;     // of both programs
    VEC(OpenFile) files; // by unit of the outline
    U32Vec old_units;
    U32Vec new_units;
    Bindings old;
    Bindings new;

    Pieces going;
    Pieces coming;
    Pieces namesakes; // that stay, and may have inner facts in common with one that goes

    Tally tally;     // the facts that are not inner, once for each time that a piece gives them
    Map wanted_rows; // the keys of the rows of `coming` and `namesakes`
    Map sent_rows;   // and of those that the sink has had, from `going` or in this link
} Linker;

// ---- Which pieces come and go

static bool read_earlier(Linker *linker) {
    ByteReader reader = read_text(linker->link->earlier);
    outline_get(&linker->outline, &reader);
    tally_get(&linker->tally, &reader);
    for (uint32_t unit = 0; unit < linker->outline.units.count; unit++) {
        vec_push(&linker->old_units, unit);
    }
    vec_resize(&linker->files, linker->old_units.count);
    return reader_is_done(&reader);
}

static bool open_file(const Linker *linker, const char *name, OpenFile *open) {
    if (!open->file) {
        open->owned = mem_zalloc(1, sizeof *open->owned);
        bool is_open = linker->link->open(linker->link->open_context, name, open->owned);
        open->file = is_open ? open->owned : NULL;
    }
    return open->file;
}

static bool add_new_units(Linker *linker) {
    Map old_units = {0};
    vec_each (unit, &linker->old_units) {
        map_put(&old_units, key_of_string(linker->outline.units.items[*unit].name), *unit);
    }
    bool is_sound = true;
    for (size_t i = 0; is_sound && i < linker->link->units.count; i++) {
        const LinkUnit *unit = &linker->link->units.items[i];
        size_t index = map_get(&old_units, key_of_string(unit->name), linker->files.count);
        if (index < linker->files.count) {
            linker->files.items[index].file = unit->file;
        } else {
            vec_push(&linker->files, (OpenFile){.file = unit->file});
            is_sound = open_file(linker, unit->name, &vec_last(&linker->files));
            if (is_sound) {
                outline_add_unit(&linker->outline, unit->name, vec_last(&linker->files).file);
            }
        }
        vec_push(&linker->new_units, (uint32_t)index);
    }
    map_free(&old_units);
    return is_sound;
}

// A variable that a lambda captures is a symbol `f::x`, which another variant of f has as a local.
static void note_going_name(Map *names, const Piece *piece) {
    if (piece->has_body) {
        map_add(names, key_of_string(piece->name));
        for (const char *at = piece->name; (at = strstr(at, "::")); at++) {
            map_add(names, key_of_bytes(piece->name, (size_t)(at - piece->name)));
        }
    }
}

static void compare_pieces(Linker *linker) {
    Map going_names = {0};
    vec_each (piece, &linker->old.pieces) {
        if (!map_find(&linker->new.piece_keys, piece->key)) {
            vec_push(&linker->going, *piece);
            note_going_name(&going_names, piece);
        }
    }
    vec_each (piece, &linker->new.pieces) {
        if (!map_find(&linker->old.piece_keys, piece->key)) {
            vec_push(&linker->coming, *piece);
        } else if (piece->has_body && map_find(&going_names, key_of_string(piece->name))) {
            vec_push(&linker->namesakes, *piece);
        }
    }
    map_free(&going_names);
}

static bool open_pieces(Linker *linker, const Pieces *pieces) {
    vec_each (piece, pieces) {
        const OutlineUnit *unit = &linker->outline.units.items[piece->unit];
        OpenFile *open = &linker->files.items[piece->unit];
        uint32_t expected = unit->definitions.items[piece->position];
        if (!open_file(linker, unit->name, open) ||
            open->file->definitions.count != unit->definitions.count ||
            !XXH128_isEqual(open->file->definitions.items[piece->position].hash,
                            linker->outline.definitions.items[expected].hash)) {
            return false;
        }
    }
    return true;
}

static bool plan(Linker *linker) {
    if ((linker->link->earlier && !read_earlier(linker)) || !add_new_units(linker)) {
        return false;
    }
    bindings_build(&linker->old, &linker->outline, &linker->old_units);
    bindings_build(&linker->new, &linker->outline, &linker->new_units);
    compare_pieces(linker);
    return open_pieces(linker, &linker->going) && open_pieces(linker, &linker->coming) &&
           open_pieces(linker, &linker->namesakes);
}

// ---- Which facts come and go

static void note_wanted(void *context, Rows *rows, const Row *row) {
    Linker *linker = context;
    map_add(&linker->wanted_rows, row_key(rows, row));
}

static void remove_row(void *context, Rows *rows, const Row *row) {
    Linker *linker = context;
    uint64_t key = row_key(rows, row);
    bool is_first = map_add(&linker->sent_rows, key);
    bool is_counted = !row_is_inner(row);
    if (is_counted) {
        tally_remove(&linker->tally, key);
    }
    if ((is_first || is_counted) && !map_find(&linker->wanted_rows, key) &&
        tally_count(&linker->tally, key) == 0) {
        row_send(rows, row, false);
    }
}

static void add_row(void *context, Rows *rows, const Row *row) {
    Linker *linker = context;
    bool is_counted = !row_is_inner(row) && (linker->link->record || linker->link->earlier);
    uint64_t key = is_counted || linker->link->earlier ? row_key(rows, row) : 0;
    if (is_counted) {
        tally_add(&linker->tally, key);
    }
    // A first link leaves its repeats to the sink, which drops them faster.
    if (!linker->link->earlier ||
        (map_add(&linker->sent_rows, key) && !(is_counted && tally_count(&linker->tally, key)))) {
        row_send(rows, row, true);
    }
}

static void visit_pieces(Linker *linker, Rows *rows, const Pieces *pieces, RowVisitor *visit) {
    const Bindings *bindings = pieces == &linker->going ? &linker->old : &linker->new;
    vec_each (piece, pieces) {
        rows_visit(rows, bindings, linker->files.items[piece->unit].file, piece, visit, linker);
    }
}

static void send_changes(Linker *linker) {
    Rows *rows = rows_create(&linker->link->sink);
    if (linker->going.count) {
        visit_pieces(linker, rows, &linker->coming, note_wanted);
        visit_pieces(linker, rows, &linker->namesakes, note_wanted);
        visit_pieces(linker, rows, &linker->going, remove_row);
    }
    visit_pieces(linker, rows, &linker->coming, add_row);
    rows_destroy(rows);
}

static void linker_free(Linker *linker) {
    vec_each (open, &linker->files) {
        if (open->owned) {
            unit_file_free(open->owned);
            mem_free(open->owned);
        }
    }
    vec_free(&linker->files);
    vec_free(&linker->old_units);
    vec_free(&linker->new_units);
    bindings_free(&linker->old);
    bindings_free(&linker->new);
    vec_free(&linker->going);
    vec_free(&linker->coming);
    vec_free(&linker->namesakes);
    tally_free(&linker->tally);
    map_free(&linker->wanted_rows);
    map_free(&linker->sent_rows);
    outline_free(&linker->outline);
}

bool link_units(const Link *link) {
    Linker linker = {.link = link};
    bool is_sound = plan(&linker);
    if (is_sound) {
        send_changes(&linker);
    }
    if (is_sound && link->record) {
        outline_put(&linker.outline, &linker.new_units, link->record);
        tally_put(&linker.tally, link->record);
    }
    linker_free(&linker);
    return is_sound;
}
