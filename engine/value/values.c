// Readers take no lock. What they may be looking at when a table grows is kept until the end.
#include "value/values.h"

#include "base/interner.h"
#include "base/map.h"
#include "value/locked.h"
#include "value/pattern.h"
#include "value/record_table.h"

struct Values {
    _Atomic(const InternedString *) texts; // the interner's strings
    VEC(RecordTable *) tables;
    bool lacks_index;
    bool is_sealed;
    size_t sealed_count;

    pthread_mutex_t lock; // guards the rest
    Interner symbols;
    VEC(void *) outgrown;
    VEC(Pattern *) patterns;
    Map pattern_of_symbol; // its index, plus one
};

Values *values_create(void) {
    Values *values = mem_zalloc(1, sizeof *values);
    pthread_mutex_init(&values->lock, NULL);
    return values;
}

void values_drop_tables(Values *values) {
    vec_each (table, &values->tables) {
        record_table_destroy(*table);
    }
    vec_free(&values->tables);
}

void values_destroy(Values *values) {
    if (!values) {
        return;
    }
    values_drop_tables(values);
    vec_each (block, &values->outgrown) {
        mem_free(*block);
    }
    vec_each (pattern, &values->patterns) {
        pattern_release(*pattern);
        mem_free(*pattern);
    }
    vec_free(&values->outgrown);
    vec_free(&values->patterns);
    map_free(&values->pattern_of_symbol);
    interner_free(&values->symbols);
    pthread_mutex_destroy(&values->lock);
    mem_free(values);
}

// ---- Symbols

typedef struct SymbolRequest {
    Values *values;
    const char *bytes;
    size_t length;
    Value symbol;
} SymbolRequest;

static void add_symbol(void *context) {
    SymbolRequest *request = context;
    Values *values = request->values;
    __typeof__(values->symbols.strings) *strings = &values->symbols.strings;
    if (strings->count == strings->capacity) {
        __typeof__(*strings) larger = {0};
        vec_reserve(&larger, strings->count * 2 + 64);
        vec_append(&larger, strings->items, strings->count);
        vec_push(&values->outgrown, strings->items);
        *strings = larger;
        atomic_store_explicit(&values->texts, larger.items, memory_order_release);
    }
    request->symbol = interner_add(&values->symbols, request->bytes, request->length);
}

Value values_symbol(Values *values, const char *bytes, size_t length) {
    SymbolRequest request = {values, bytes, length, 0};
    run_locked(&values->lock, add_symbol, &request);
    return request.symbol;
}

Value values_symbol_alone(Values *values, const char *bytes, size_t length) {
    Value symbol = interner_add(&values->symbols, bytes, length);
    atomic_store_explicit(&values->texts, values->symbols.strings.items, memory_order_relaxed);
    return symbol;
}

const char *values_symbol_text(const Values *values, Value symbol, size_t *length) {
    const InternedString *text =
        atomic_load_explicit(&values->texts, memory_order_acquire) + symbol;
    if (length) {
        *length = text->length;
    }
    return text->bytes;
}

size_t values_symbol_count(const Values *values) {
    return interner_count(&values->symbols);
}

void values_seal(Values *values) {
    if (!values->is_sealed) {
        values->is_sealed = true;
        values->sealed_count = values_symbol_count(values);
    }
}

int value_compare_for_choice(const Values *values, const Type *type, Value left, Value right) {
    if (type->kind == TYPE_SYMBOL &&
        (left < values->sealed_count || right < values->sealed_count)) {
        return (left > right) - (left < right);
    }
    return value_compare(values, type, left, right);
}

typedef struct PatternRequest {
    Values *values;
    Value symbol;
    Pattern *pattern;
} PatternRequest;

static void find_pattern(void *context) {
    PatternRequest *request = context;
    Values *values = request->values;
    uint64_t *number = map_slot(&values->pattern_of_symbol, request->symbol);
    if (!*number) {
        vec_push(&values->patterns, mem_zalloc(1, sizeof(Pattern)));
        pattern_compile(vec_last(&values->patterns),
                        values_symbol_text(values, request->symbol, NULL));
        *number = values->patterns.count;
    }
    request->pattern = values->patterns.items[*number - 1];
}

const Pattern *values_pattern(Values *values, Value symbol) {
    PatternRequest request = {values, symbol, NULL};
    run_locked(&values->lock, find_pattern, &request);
    return request.pattern;
}

// ---- Records

void values_add_table(Values *values, Type *type) {
    type->table = (uint32_t)values->tables.count;
    vec_push(&values->tables, record_table_create(type));
}

Values *values_create_like(const Values *model) {
    Values *values = values_create();
    vec_each (table, &model->tables) {
        vec_push(&values->tables, record_table_create((*table)->type));
    }
    return values;
}

const Type *values_table_type(const Values *values, size_t table) {
    return table < values->tables.count ? values->tables.items[table]->type : NULL;
}

size_t values_count(const Values *values, const Type *type) {
    return type_has_fields(type) ? values->tables.items[type->table]->count
                                 : values_symbol_count(values);
}

Value values_pack(Values *values, const Type *type, const Value *fields) {
    Value record = values_find(values, type, fields);
    return record != VALUE_NIL ? record
                               : record_table_add(values->tables.items[type->table], fields);
}

Value values_find(const Values *values, const Type *type, const Value *fields) {
    const RecordTable *table = values->tables.items[type->table];
    size_t index;
    return record_table_probe(table, table->slots, fields, &index);
}

const Value *values_unpack(const Values *values, const Type *type, Value record) {
    return record == VALUE_NIL ? NULL
                               : record_table_fields(values->tables.items[type->table], record);
}

bool values_has(const Values *values, const Type *type, Value value) {
    if (!type_has_fields(type)) {
        return type->kind != TYPE_SYMBOL || value < values_symbol_count(values);
    }
    return value == VALUE_NIL ? type->kind == TYPE_RECORD
                              : value <= values->tables.items[type->table]->count;
}

// ---- Restoring

InternedString *values_symbol_room(Values *values, size_t count) {
    vec_reserve(&values->symbols.strings, count + count / 8);
    atomic_store_explicit(&values->texts, values->symbols.strings.items, memory_order_relaxed);
    return values->symbols.strings.items;
}

void values_record_room(Values *values, const Type *type, size_t count) {
    record_table_reserve(values->tables.items[type->table], count);
}

Value *values_record_place(const Values *values, const Type *type, Value record) {
    return record_table_fields(values->tables.items[type->table], record);
}

void values_adopt(Values *values, void *block) {
    vec_push(&values->outgrown, block);
}

void values_restored(Values *values, const Type *type, size_t count) {
    if (type_has_fields(type)) {
        values->tables.items[type->table]->count = (Value)count;
    } else {
        values->symbols.strings.count = count;
    }
    values->lacks_index = true;
}

static void index_table(void *context, size_t task, unsigned worker) {
    (void)worker;
    Values *values = context;
    if (task == 0) {
        interner_index(&values->symbols);
    } else {
        record_table_index(values->tables.items[task - 1]);
    }
}

void values_index(Values *values, Pool *pool) {
    if (values->lacks_index) {
        pool_run(pool, values->tables.count + 1, index_table, values);
        values->lacks_index = false;
    }
}
