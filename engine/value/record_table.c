#include "value/record_table.h"

#include "value/locked.h"

enum {
    PREFETCH_DISTANCE = 32
};

static void grow_slots(RecordTable *table, size_t slot_count) {
    RecordSlots *slots =
        arena_alloc(&table->storage, 1, sizeof(RecordSlots) + slot_count * sizeof(Value));
    slots->mask = slot_count - 1;
    for (Value first = 1; first <= table->count; first += PREFETCH_DISTANCE) {
        size_t homes[PREFETCH_DISTANCE];
        Value count = 0;
        for (; count < PREFETCH_DISTANCE && first + count <= table->count; count++) {
            homes[count] =
                record_table_hash(table, record_table_fields(table, first + count)) & slots->mask;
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

RecordTable *record_table_create(const Type *type) {
    RecordTable *table = mem_zalloc(1, sizeof *table);
    table->type = type;
    table->width = type->width;
    pthread_mutex_init(&table->lock, NULL);
    grow_slots(table, 16);
    return table;
}

void record_table_destroy(RecordTable *table) {
    pthread_mutex_destroy(&table->lock);
    arena_free(&table->storage);
    mem_free(table);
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
    request->record = record_table_probe(table, table->slots, request->fields, &index);
    if (request->record != VALUE_NIL) {
        return;
    }
    Value record = table->count + 1;
    reserve_block(table, record_block(record));
    memcpy(record_table_fields(table, record), request->fields, table->width * sizeof(Value));
    atomic_store_explicit(&table->count, record, memory_order_release);
    atomic_store_explicit(&table->slots->records[index], record, memory_order_release);
    request->record = record;
}

Value record_table_add(RecordTable *table, const Value *fields) {
    RecordRequest request = {table, fields, VALUE_NIL};
    run_locked(&table->lock, add_record, &request);
    return request.record;
}

void record_table_reserve(RecordTable *table, size_t count) {
    for (unsigned block = 0; count >> block; block++) {
        reserve_block(table, block);
    }
}

void record_table_index(RecordTable *table) {
    size_t slot_count = table->slots->mask + 1;
    while (slot_count <= (size_t)table->count * 2) {
        slot_count *= 2;
    }
    grow_slots(table, slot_count);
}
