#include "value/number.h"

#include "value/c_locale.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

double number_to_double(TypeKind kind, Value value) {
    if (kind == TYPE_FLOAT) {
        return float_of(value);
    }
    return kind == TYPE_UNSIGNED ? (double)value : (double)(int32_t)value;
}

bool number_from_double(TypeKind kind, double number, Value *value) {
    if (kind == TYPE_FLOAT) {
        *value = float_bits((float)number);
        return true;
    }
    if (!isfinite(number)) {
        return false;
    }
    *value = (Value)(int64_t)fmod(number, 0x1p32);
    return true;
}

static bool parse_float(const char *bytes, size_t length, Value *value) {
    char copy[400];
    if (length == 0 || length >= sizeof copy) {
        return false;
    }
    memcpy(copy, bytes, length);
    copy[length] = '\0';
    char *end;
    locale_t outer = c_locale_enter();
    float number = strtof(copy, &end);
    uselocale(outer);
    *value = float_bits(number);
    bool overflows = isinf(number) && !strpbrk(copy, "iI");
    return end == copy + length && !overflows;
}

static unsigned digit_value(char digit) {
    if (digit >= '0' && digit <= '9') {
        return (unsigned)(digit - '0');
    }
    char lower = (char)(digit | 0x20);
    return lower >= 'a' && lower <= 'f' ? (unsigned)(lower - 'a' + 10) : UINT32_MAX;
}

static bool parse_integer(TypeKind kind, const char *next, const char *end, Value *value) {
    bool negative = next < end && *next == '-';
    next += negative || (next < end && *next == '+');
    unsigned base = 10;
    if (end - next > 2 && next[0] == '0' && (next[1] == 'x' || next[1] == 'b')) {
        base = next[1] == 'x' ? 16 : 2;
        next += 2;
    }
    uint64_t limit = kind == TYPE_NUMBER ? (uint64_t)INT32_MAX + negative : UINT32_MAX;
    if (next == end || (negative && kind == TYPE_UNSIGNED)) {
        return false;
    }
    uint64_t magnitude = 0;
    for (; next < end; next++) {
        unsigned digit = digit_value(*next);
        magnitude = magnitude * base + digit;
        if (digit >= base || magnitude > limit) {
            return false;
        }
    }
    *value = (Value)(negative ? -magnitude : magnitude);
    return true;
}

bool number_parse(TypeKind kind, const char *bytes, size_t length, Value *value) {
    const char *end = bytes + length;
    while (bytes < end && *bytes == ' ') {
        bytes++;
    }
    while (bytes < end && end[-1] == ' ') {
        end--;
    }
    return kind == TYPE_FLOAT ? parse_float(bytes, (size_t)(end - bytes), value)
                              : parse_integer(kind, bytes, end, value);
}

bool number_parse_start(TypeKind kind, const char *text, size_t length, Value *value) {
    if (number_parse(kind, text, length, value)) {
        return true;
    }
    char *end;
    locale_t outer = c_locale_enter();
    (void)(kind == TYPE_FLOAT ? strtod(text, &end) : (double)strtoll(text, &end, 10));
    uselocale(outer);
    return number_parse(kind, text, (size_t)(end - text), value);
}

size_t number_spell(TypeKind kind, Value value, char digits[NUMBER_BYTES]) {
    double number = number_to_double(kind, value);
    if (kind != TYPE_FLOAT) {
        return (size_t)snprintf(digits, NUMBER_BYTES, "%lld", (long long)number);
    }
    locale_t outer = c_locale_enter();
    int length = snprintf(digits, NUMBER_BYTES, "%f", number);
    uselocale(outer);
    return (size_t)length;
}

static void write_float(float number, Text *out) {
    char digits[NUMBER_BYTES];
    locale_t outer = c_locale_enter();
    snprintf(digits, sizeof digits, "%.9g", (double)number);
    uselocale(outer);
    text_add(out, digits);
}

void number_write(TypeKind kind, Value value, Text *out) {
    if (kind == TYPE_FLOAT) {
        write_float(float_of(value), out);
        return;
    }
    bool negative = kind == TYPE_NUMBER && (int32_t)value < 0;
    char digits[sizeof "-2147483648"];
    char *end = digits + sizeof digits;
    char *first = end;
    uint32_t rest = negative ? -value : value;
    do {
        *--first = (char)('0' + rest % 10);
        rest /= 10;
    } while (rest);
    if (negative) {
        *--first = '-';
    }
    text_append(out, first, (size_t)(end - first));
}
