// The symbols and records of one engine. Equal contents have equal ids, and nothing is removed.
//
// Any thread of the engine's heap may call these at any time, except where noted. Ids are dense and
// given in order of arrival, so nothing that a user sees may depend on them: use value_compare().
#ifndef FLOWLOG_VALUE_VALUES_H
#define FLOWLOG_VALUE_VALUES_H

#include "base/pool.h"
#include "base/text.h"
#include "value/type.h"

typedef struct Values Values;

Values *values_create(void);

// Has tables for the same types, but no values.
Values *values_create_like(const Values *model);

// Call it before heap_destroy(), even after a failed allocation. It needs no heap_run().
void values_destroy(Values *values);

Value values_symbol(Values *values, const char *bytes, size_t length);

// The same without a lock, for when no other thread runs.
Value values_symbol_alone(Values *values, const char *bytes, size_t length);

// The bytes never move, and a NUL follows them. `length` may be NULL.
const char *values_symbol_text(const Values *values, Value symbol, size_t *length);

// No other thread may run.
size_t values_symbol_count(const Values *values);

// Sets `type->table`, for rows of `type->width` values. No other thread may run.
void values_add_table(Values *values, Type *type);

// Forgets all records and their types. It needs no heap_run().
void values_drop_tables(Values *values);

// The type whose table has this number, or NULL.
const Type *values_table_type(const Values *values, size_t table);

// The number of symbols, or of the type's records, which have ids from 1. No other thread may run.
size_t values_count(const Values *values, const Type *type);

// The id of the record with these `type->width` fields, made if it is new.
Value values_pack(Values *values, const Type *type, const Value *fields);

// Like values_pack(), but returns VALUE_NIL for a record that was never made.
Value values_find(const Values *values, const Type *type, const Value *fields);

// The record's fields, which never move, or NULL for nil. Those of the records from a power of two
// up to the next lie side by side.
const Value *values_unpack(const Values *values, const Type *type, Value record);

// Whether the bits are a value of the type. No other thread may run.
bool values_has(const Values *values, const Type *type, Value value);

// Restoring many values at once, which are distinct and begin with those that are there. The first
// two make room for `count` in all, and the caller's threads fill it. The bytes of a symbol must be
// followed by a NUL, and may lie in a block that is given to values_adopt().
struct InternedString *values_symbol_room(Values *values, size_t count);
void values_record_room(Values *values, const Type *type, size_t count);
Value *values_record_place(const Values *values, const Type *type, Value record);
void values_adopt(Values *values, void *block);

// The filled values can then be read. None can be made or found before values_index().
void values_restored(Values *values, const Type *type, size_t count);
void values_index(Values *values, Pool *pool);

// The compiled form of a symbol that is a regular expression.
const struct Pattern *values_pattern(Values *values, Value symbol);

// Orders by content: numbers by size, symbols by bytes, records by fields. Returns <0, 0 or >0.
int value_compare(const Values *values, const Type *type, Value left, Value right);

// The order in which a choice-domain tries rows. It is value_compare()'s, except that the symbols
// that were there at the first values_seal() come first, in their order of arrival.
int value_compare_for_choice(const Values *values, const Type *type, Value left, Value right);
void values_seal(Values *values);

// Adds the value as an output file shows it.
void value_write(const Values *values, const Type *type, Value value, Text *out);

// The same with symbols in quotes, and a backslash before a quote or a backslash in them.
void value_write_quoted(const Values *values, const Type *type, Value value, Text *out);

// The same again, for a message or a plan: see text_add_printable().
void constant_write(const Values *values, const Type *type, Value value, Text *out);

#endif
