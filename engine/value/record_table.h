// The records of one type, each stored once, with ids from 1.
//
// Readers take no lock: fields never move, and slots that are outgrown are kept until the end.
#ifndef FLOWLOG_VALUE_RECORD_TABLE_H
#define FLOWLOG_VALUE_RECORD_TABLE_H

#include "base/arena.h"
#include "value/type.h"

#include <pthread.h>
#include <stdatomic.h>
#include <string.h>

typedef struct RecordSlots {
    size_t mask;
    _Atomic Value records[];
} RecordSlots;

typedef struct RecordTable {
    const Type *type;
    uint32_t width;
    Value *blocks[32]; // block n holds the records from 2^n to 2^(n+1) - 1
    _Atomic(RecordSlots *) slots;
    _Atomic Value count;
    pthread_mutex_t lock;
    Arena storage;
} RecordTable;

RecordTable *record_table_create(const Type *type);
void record_table_destroy(RecordTable *table);

// Returns the record with these fields, made if it is new.
Value record_table_add(RecordTable *table, const Value *fields);

// To add many at once, while no other thread runs: make room for `count` in all, write the fields,
// set the table's count, and index it.
void record_table_reserve(RecordTable *table, size_t count);
void record_table_index(RecordTable *table);

static inline unsigned record_block(Value record) {
    return 31 - (unsigned)__builtin_clz(record);
}

static inline Value *record_table_fields(const RecordTable *table, Value record) {
    unsigned block = record_block(record);
    return table->blocks[block] + (size_t)(record - (UINT32_C(1) << block)) * table->width;
}

static inline uint64_t record_table_hash(const RecordTable *table, const Value *fields) {
    uint64_t hash = 0;
    for (uint32_t i = 0; i < table->width; i++) {
        hash = (hash ^ fields[i]) * UINT64_C(0x9e3779b97f4a7c15);
        hash ^= hash >> 32;
    }
    return hash;
}

// Returns the record with these fields, or nil. `index` gets its slot, or the vacant one for it.
static inline Value record_table_probe(const RecordTable *table, const RecordSlots *slots,
                                       const Value *fields, size_t *index) {
    for (*index = record_table_hash(table, fields) & slots->mask;;
         *index = (*index + 1) & slots->mask) {
        Value record = atomic_load_explicit(&slots->records[*index], memory_order_acquire);
        if (record == VALUE_NIL || memcmp(record_table_fields(table, record), fields,
                                          table->width * sizeof *fields) == 0) {
            return record;
        }
    }
}

#endif
