// Readers take no lock. What they may be looking at when a table grows is kept until the end.
#include "value/values.h"

#include "base/interner.h"
#include "base/map.h"
#include "value/pattern.h"

#include <pthread.h>
#include <stdatomic.h>
#include <string.h>

enum {
    PREFETCH_DISTANCE = 32
};

typedef struct Slots {
    size_t mask;
    _Atomic Value records[];
} Slots;

typedef struct RecordTable {
    const Type *type;
    uint32_t width;
    Value *blocks[32]; // block n holds the records from 2^n to 2^(n+1) - 1
    _Atomic(Slots *) slots;
    _Atomic Value count;
    pthread_mutex_t lock;
    Arena storage;
} RecordTable;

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

static void run_locked(pthread_mutex_t *lock, void (*task)(void *context), void *context) {
    pthread_mutex_lock(lock);
    bool finished = heap_run(heap_current(), task, context);
    pthread_mutex_unlock(lock);
    if (!finished) {
        heap_fail();
    }
}

Values *values_create(void) {
    Values *values = mem_zalloc(1, sizeof *values);
    pthread_mutex_init(&values->lock, NULL);
    return values;
}

void values_drop_tables(Values *values) {
    vec_each (table, &values->tables) {
        pthread_mutex_destroy(&(*table)->lock);
        arena_free(&(*table)->storage);
        mem_free(*table);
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

// Symbols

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

// Records

static unsigned block_of(Value record) {
    return 31 - (unsigned)__builtin_clz(record);
}

static Value *fields_of(const RecordTable *table, Value record) {
    unsigned block = block_of(record);
    return table->blocks[block] + (size_t)(record - (UINT32_C(1) << block)) * table->width;
}

static uint64_t hash_fields(const RecordTable *table, const Value *fields) {
    uint64_t hash = 0;
    for (uint32_t i = 0; i < table->width; i++) {
        hash = (hash ^ fields[i]) * UINT64_C(0x9e3779b97f4a7c15);
        hash ^= hash >> 32;
    }
    return hash;
}

// Returns the record with these fields, or nil. `index` gets its slot, or the vacant one for it.
static Value probe(const RecordTable *table, const Slots *slots, const Value *fields,
                   size_t *index) {
    for (*index = hash_fields(table, fields) & slots->mask;; *index = (*index + 1) & slots->mask) {
        Value record = atomic_load_explicit(&slots->records[*index], memory_order_acquire);
        if (record == VALUE_NIL ||
            memcmp(fields_of(table, record), fields, table->width * sizeof *fields) == 0) {
            return record;
        }
    }
}

static void grow_slots(RecordTable *table, size_t slot_count) {
    Slots *slots = arena_alloc(&table->storage, 1, sizeof(Slots) + slot_count * sizeof(Value));
    slots->mask = slot_count - 1;
    for (Value first = 1; first <= table->count; first += PREFETCH_DISTANCE) {
        size_t homes[PREFETCH_DISTANCE];
        Value count = 0;
        for (; count < PREFETCH_DISTANCE && first + count <= table->count; count++) {
            homes[count] = hash_fields(table, fields_of(table, first + count)) & slots->mask;
            __builtin_prefetch((const void *)&slots->records[homes[count]], 1);
        }
        for (Value i = 0; i < count; i++) {
            size_t index = homes[i];
            while (atomic_load_explicit(&slots->records[index], memory_order_relaxed)) {
                index = (index + 1) & slots->mask;
            }
            atomic_store_explicit(&slots->records[index], first + i, memory_order_relaxed);
        }
    }
    table->slots = slots;
}

static void add_table(Values *values, const Type *type) {
    RecordTable *table = mem_zalloc(1, sizeof *table);
    table->type = type;
    table->width = type->width;
    pthread_mutex_init(&table->lock, NULL);
    grow_slots(table, 16);
    vec_push(&values->tables, table);
}

void values_add_table(Values *values, Type *type) {
    type->table = (uint32_t)values->tables.count;
    add_table(values, type);
}

Values *values_create_like(const Values *model) {
    Values *values = values_create();
    vec_each (table, &model->tables) {
        add_table(values, (*table)->type);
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

typedef struct RecordRequest {
    RecordTable *table;
    const Value *fields;
    Value record;
} RecordRequest;

static void reserve_block(RecordTable *table, unsigned block) {
    if (!table->blocks[block]) {
        table->blocks[block] =
            arena_array(&table->storage, Value, ((size_t)table->width << block) + 1);
    }
}

static void add_record(void *context) {
    RecordRequest *request = context;
    RecordTable *table = request->table;
    if (table->count == INT32_MAX) {
        heap_fail();
    }
    if ((size_t)table->count * 2 > table->slots->mask) {
        grow_slots(table, (table->slots->mask + 1) * 2);
    }
    size_t index;
    request->record = probe(table, table->slots, request->fields, &index);
    if (request->record != VALUE_NIL) {
        return;
    }
    Value record = table->count + 1;
    reserve_block(table, block_of(record));
    memcpy(fields_of(table, record), request->fields, table->width * sizeof(Value));
    atomic_store_explicit(&table->count, record, memory_order_release);
    atomic_store_explicit(&table->slots->records[index], record, memory_order_release);
    request->record = record;
}

Value values_pack(Values *values, const Type *type, const Value *fields) {
    RecordRequest request = {values->tables.items[type->table], fields,
                             values_find(values, type, fields)};
    if (request.record == VALUE_NIL) {
        run_locked(&request.table->lock, add_record, &request);
    }
    return request.record;
}

Value values_find(const Values *values, const Type *type, const Value *fields) {
    const RecordTable *table = values->tables.items[type->table];
    size_t index;
    return probe(table, table->slots, fields, &index);
}

const Value *values_unpack(const Values *values, const Type *type, Value record) {
    return record == VALUE_NIL ? NULL : fields_of(values->tables.items[type->table], record);
}

bool values_has(const Values *values, const Type *type, Value value) {
    if (!type_has_fields(type)) {
        return type->kind != TYPE_SYMBOL || value < values_symbol_count(values);
    }
    return value == VALUE_NIL ? type->kind == TYPE_RECORD
                              : value <= values->tables.items[type->table]->count;
}

// Restoring

InternedString *values_symbol_room(Values *values, size_t count) {
    vec_reserve(&values->symbols.strings, count + count / 8);
    atomic_store_explicit(&values->texts, values->symbols.strings.items, memory_order_relaxed);
    return values->symbols.strings.items;
}

void values_record_room(Values *values, const Type *type, size_t count) {
    for (unsigned block = 0; count >> block; block++) {
        reserve_block(values->tables.items[type->table], block);
    }
}

Value *values_record_place(const Values *values, const Type *type, Value record) {
    return fields_of(values->tables.items[type->table], record);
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
        return;
    }
    RecordTable *table = values->tables.items[task - 1];
    size_t slot_count = table->slots->mask + 1;
    while (slot_count <= (size_t)table->count * 2) {
        slot_count *= 2;
    }
    grow_slots(table, slot_count);
}

void values_index(Values *values, Pool *pool) {
    if (values->lacks_index) {
        pool_run(pool, values->tables.count + 1, index_table, values);
        values->lacks_index = false;
    }
}
