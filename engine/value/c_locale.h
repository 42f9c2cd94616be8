// A program that embeds the engine may have set a locale with a decimal comma, or with characters
// of several bytes. What the C library reads, writes or matches for us must not depend on that.
#ifndef FLOWLOG_VALUE_C_LOCALE_H
#define FLOWLOG_VALUE_C_LOCALE_H

#include <locale.h>

// Returns the thread's locale, for uselocale() to restore before anything is allocated in the heap.
// The C locale is built in, so this neither fails nor makes an object to free.
static inline locale_t c_locale_enter(void) {
    return uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0));
}

#endif
