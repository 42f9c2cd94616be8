// Text as some Windows programs save it.
#ifndef FLOWLOG_BASE_UTF16_H
#define FLOWLOG_BASE_UTF16_H

#include "base/text.h"

#include <stdint.h>

// Without a byte-order mark, a NUL in the first unit tells: no text that we read starts with one.
bool utf16_is_likely(const Text *text);

// Adds such a text as UTF-8, without its mark. Returns 0, or the line of the first unit that is cut
// short or is half of a surrogate pair.
uint32_t utf16_decode(const Text *text, Text *out);

#endif
