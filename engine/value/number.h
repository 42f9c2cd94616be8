// The three kinds of number, to and from text and double, which holds each of them exactly.
#ifndef FLOWLOG_VALUE_NUMBER_H
#define FLOWLOG_VALUE_NUMBER_H

#include "base/text.h"
#include "value/type.h"

#include <string.h>

static inline float float_of(Value value) {
    float number;
    memcpy(&number, &value, sizeof number);
    return number;
}

static inline Value float_bits(float number) {
    Value value;
    memcpy(&value, &number, sizeof value);
    return value;
}

// A key whose unsigned order is that of the numbers. It tells -0.0 from 0.0, and orders NaNs.
static inline uint32_t number_order(TypeKind kind, Value value) {
    const uint32_t sign = UINT32_C(1) << 31;
    if (kind == TYPE_UNSIGNED) {
        return value;
    }
    return kind == TYPE_FLOAT && (value & sign) ? ~value : value ^ sign;
}

double number_to_double(TypeKind kind, Value value);

// An integer is rounded toward zero, and wraps around. Returns false for one that is not finite.
bool number_from_double(TypeKind kind, double number, Value *value);

// Reads all of the bytes, but for spaces around them. An integer may start with 0x or 0b. Returns
// false if they are not a number of that kind, or if it does not fit.
bool number_parse(TypeKind kind, const char *bytes, size_t length, Value *value);

// The same for as much of the text's start as is a number. A NUL follows the text.
bool number_parse_start(TypeKind kind, const char *text, size_t length, Value *value);

enum {
    NUMBER_BYTES = 64
};

// As to_string() spells it, with six decimals for a float. Returns the length.
size_t number_spell(TypeKind kind, Value value, char digits[NUMBER_BYTES]);

// As an output file shows it, which reads back as the same number.
void number_write(TypeKind kind, Value value, Text *out);

#endif
