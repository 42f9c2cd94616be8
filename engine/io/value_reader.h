// Reads one value as fact files spell it.
#ifndef FLOWLOG_IO_VALUE_READER_H
#define FLOWLOG_IO_VALUE_READER_H

#include "value/values.h"

typedef struct ReadError {
    size_t offset; // in the bytes
    Text message;
} ReadError;

// Reads all of the bytes, or returns false after filling `error`. Unless the type is a kind of
// number, no other thread may use `values`.
bool value_read(Values *values, const Type *type, const char *bytes, size_t length, Value *value,
                ReadError *error);

#endif
