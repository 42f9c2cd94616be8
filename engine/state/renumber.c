// The values in use keep their order, so rows stay sorted and neighbouring ids stay together.
#include "state/renumber.h"

enum {
    // The dictionary is swept when it has grown by this part.
    GROWTH_DIVISOR = 6
};

typedef struct Renumbering {
    State *state;
    Values *old;
    U32Vec *ids;    // for each lexicon, by old id: nonzero if it is in use, and later its new id
    U32Vec records; // pairs of a table and a record whose fields are yet to be marked
    Map sets;       // those of one archive, and what they become
} Renumbering;

// NULL for numbers.
static U32Vec *ids_of(const Renumbering *renumbering, const Type *type) {
    if (type && type_has_fields(type)) {
        return &renumbering->ids[type->table + 1];
    }
    return type && type->kind == TYPE_SYMBOL ? renumbering->ids : NULL;
}

static const Type *column_type(const Shape *shape, uint32_t column) {
    return column < shape->relation->arity ? shape->relation->columns[column].type : NULL;
}

// Marking

static void mark(Renumbering *renumbering, const Type *type, Value value) {
    U32Vec *ids = ids_of(renumbering, type);
    if (!ids || ids->items[value]) {
        return;
    }
    ids->items[value] = true;
    if (type_has_fields(type) && value != VALUE_NIL) {
        vec_push(&renumbering->records, type->table);
        vec_push(&renumbering->records, value);
    }
}

static void mark_rows(Renumbering *renumbering, const Shape *shape, const Table *rows) {
    const Type *set_type = column_type(shape, shape->layout.value);
    for (size_t row = 0; row < rows->count; row++) {
        const uint32_t *key = table_row(rows, row);
        for (Columns rest = shape->layout.keys; rest; rest &= rest - 1) {
            mark(renumbering, column_type(shape, columns_first(rest)), *key++);
        }
        Set set = page_set(shape, rows, row);
        if (!ids_of(renumbering, set_type) ||
            (set_has_body(set) && !map_add(&renumbering->sets, set))) {
            continue;
        }
        SetReader reader;
        for (set_read(&reader, set); set_next_run(&reader, rows->store->kernels);) {
            for (uint32_t i = 0; i < reader.count; i++) {
                mark(renumbering, set_type, reader.values[i]);
            }
        }
    }
}

static void mark_archive(Renumbering *renumbering, Archive *archive) {
    vec_each (page, &archive->pages) {
        mark_rows(renumbering, &archive->shape, page_rows(&archive->shape, *page));
    }
    map_free(&renumbering->sets);
}

static void mark_fields(Renumbering *renumbering) {
    while (renumbering->records.count > 0) {
        Value record = vec_pop(&renumbering->records);
        const Type *type = values_table_type(renumbering->old, vec_pop(&renumbering->records));
        const Value *fields = values_unpack(renumbering->old, type, record);
        for (uint32_t i = 0; i < type->width; i++) {
            mark(renumbering, type_of_field(type, fields, i), fields[i]);
        }
    }
}

// Translating

static Value translate(const Renumbering *renumbering, const Type *type, Value value) {
    const U32Vec *ids = ids_of(renumbering, type);
    return ids ? ids->items[value] : value;
}

// Adds the marked values of a type, whose ids are then known to follow each other. Returns false if
// they do not.
static bool add_values(const Renumbering *renumbering, const Type *type) {
    const U32Vec *ids = ids_of(renumbering, type);
    Values *values = renumbering->state->values;
    bool ok = true;
    for (Value old = type_has_fields(type); ok && old + 1 < ids->count; old++) {
        if (ids->items[old] == ids->items[old + 1]) {
            continue;
        }
        if (type_has_fields(type)) {
            const Value *fields = values_unpack(renumbering->old, type, old);
            Value translated[MAX_ARITY + 1];
            for (uint32_t i = 0; i < type->width; i++) {
                translated[i] = translate(renumbering, type_of_field(type, fields, i), fields[i]);
            }
            ok = values_pack(values, type, translated) == ids->items[old];
        } else {
            size_t length;
            const char *bytes = values_symbol_text(renumbering->old, old, &length);
            ok = values_symbol_alone(values, bytes, length) == ids->items[old];
        }
    }
    return ok;
}

static Set translate_set(Renumbering *renumbering, const Type *type, Set set) {
    Vault *vault = &renumbering->state->vault;
    uint64_t *known = set_has_body(set) ? map_slot(&renumbering->sets, set) : &(uint64_t){0};
    if (*known == SET_EMPTY) {
        SetUnion *sum = &vault->store->workers->sum;
        SetReader reader;
        for (set_read(&reader, set); set_next_run(&reader, vault->store->kernels);) {
            for (uint32_t i = 0; i < reader.count; i++) {
                set_union_add(sum, set_of(translate(renumbering, type, reader.values[i])));
            }
        }
        *known = vault_share(vault, set_union_finish(sum));
    }
    return *known;
}

static void translate_archive(Renumbering *renumbering, Archive *archive) {
    Shape shape = archive->shape;
    Table *table = archive_table(archive);
    archive_to_table(archive, table);
    archive_clear(archive);
    for (size_t row = 0; row < table->count; row++) {
        uint32_t *key = table_row(table, row);
        for (Columns rest = shape.layout.keys; rest; rest &= rest - 1, key++) {
            *key = translate(renumbering, column_type(&shape, columns_first(rest)), *key);
        }
        row_put_set(
            key, 0,
            translate_set(renumbering, column_type(&shape, shape.layout.value), row_set(key, 0)));
    }
    archive_fill(archive, table);
    table_destroy(table);
    map_free(&renumbering->sets);
}

static void visit_archives(Renumbering *renumbering, void (*visit)(Renumbering *, Archive *)) {
    for (uint32_t i = 0; i < renumbering->state->program->relation_count; i++) {
        visit(renumbering, &renumbering->state->holdings[i].tuples);
        visit(renumbering, &renumbering->state->holdings[i].history);
    }
}

// The program's constants and nil keep their ids.
static bool mark_all(Renumbering *renumbering) {
    State *state = renumbering->state;
    bool has_constants = true;
    vec_each (lexicon, &state->dictionary) {
        vec_resize(ids_of(renumbering, lexicon->type), lexicon->count + 2);
    }
    vec_each (lexicon, &state->dictionary) {
        size_t constants = values_count(state->values, lexicon->type);
        has_constants &= constants <= lexicon->count;
        for (Value i = 0; has_constants && i < constants + type_has_fields(lexicon->type); i++) {
            mark(renumbering, lexicon->type, i);
        }
    }
    state->vault.values = renumbering->old;
    visit_archives(renumbering, mark_archive);
    state->vault.values = state->values;
    mark_fields(renumbering);
    return has_constants && !state->vault.is_damaged;
}

static bool renumber(Renumbering *renumbering) {
    State *state = renumbering->state;
    bool ok = dictionary_expand(&state->dictionary, renumbering->old, state->vault.store->pool,
                                state->vault.codecs) &&
              mark_all(renumbering);
    for (size_t i = 0; ok && i < state->dictionary.count; i++) {
        uint32_t next = 0;
        vec_each (id, &renumbering->ids[i]) {
            uint32_t is_used = *id;
            *id = next;
            next += is_used;
        }
    }
    for (size_t i = 0; ok && i < state->dictionary.count; i++) {
        ok = add_values(renumbering, state->dictionary.items[i].type);
    }
    if (ok) {
        shelf_clear(&state->vault.shelf);
        visit_archives(renumbering, translate_archive);
        dictionary_free(&state->dictionary);
        file_unmap(&state->file);
        state->swept_size = dictionary_size(state->values);
    }
    return ok;
}

bool state_restore_values(State *state) {
    size_t size = 0;
    vec_each (lexicon, &state->dictionary) {
        size += lexicon->count;
    }
    if (size <= state->swept_size + state->swept_size / GROWTH_DIVISOR) {
        return dictionary_expand(&state->dictionary, state->values, state->vault.store->pool,
                                 state->vault.codecs);
    }
    size_t lexicon_count = state->dictionary.count;
    Renumbering renumbering = {.state = state,
                               .old = values_create_like(state->values),
                               .ids = mem_zalloc(lexicon_count, sizeof(U32Vec))};
    bool ok = renumber(&renumbering);
    for (size_t i = 0; i < lexicon_count; i++) {
        vec_free(&renumbering.ids[i]);
    }
    mem_free(renumbering.ids);
    vec_free(&renumbering.records);
    values_destroy(renumbering.old);
    return ok;
}
