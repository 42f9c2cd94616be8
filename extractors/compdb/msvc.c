#include "compdb/msvc.h"

#include "base/path.h"
#include "compdb/words.h"

#include <string.h>

// Names are written without their leading / or -.
typedef struct Spelling {
    const char *names;
    const char *gcc;
} Spelling;

// The value follows directly, or as the next word.
static const Spelling with_value[] = {
    {"D", "-D"},
    {"U", "-U"},
    {"I", "-I"},
    {"FI", "-include"},
    {"external:I", "-isystem"},
    {"imsvc", "-isystem"},
    {"winsysroot", "-Xmicrosoft-windows-sys-root"},
    {"vctoolsdir", "-Xmicrosoft-visualc-tools-root"},
    {"winsdkdir", "-Xmicrosoft-windows-sdk-root"},
};

static const Spelling switches[] = {
    {"TC Tc*", "-xc"},
    {"TP Tp*", "-xc++"},
    {"J", "-funsigned-char"},
    {"X", "-nostdinc"},
    {"GR-", "-fno-rtti"},
    {"MT", "-D_MT"},
    {"MTd", "-D_MT -D_DEBUG"},
    {"MD", "-D_MT -D_DLL"},
    {"MDd", "-D_MT -D_DLL -D_DEBUG"},
    {"Zp Zp1", "-fpack-struct=1"},
    {"Zp2", "-fpack-struct=2"},
    {"Zp4", "-fpack-struct=4"},
    {"Zp8", "-fpack-struct=8"},
    {"Zc:char8_t", "-fchar8_t"},
    {"Zc:char8_t-", "-fno-char8_t"},
    {"arch:AVX", "-mavx"},
    {"arch:AVX2", "-march=x86-64-v3"},
    {"arch:AVX512", "-march=x86-64-v4"},
    {"std:clatest", "-std=c23"},
    {"std:c++latest", "-std=c++26"},
    {"std:c++23preview", "-std=c++23"},
};

static const char *gcc_value(Arena *arena, const char *option, const char *value) {
    char *copy = arena_string(arena, value);
    if (word_in(option, "-D -U")) {
        char *sign = strpbrk(copy, "=#"); // "/DNAME#1" means "/DNAME=1"
        if (sign) {
            *sign = '=';
        }
    } else {
        for (char *at = copy; (at = strchr(at, '\\'));) {
            *at = '/';
        }
    }
    return copy;
}

// Translates the option at `at`, and returns how many words it has.
static size_t translate_option(Arena *arena, const StringVec *words, size_t at, StringVec *out) {
    const char *word = words->items[at];
    const char *next = at + 1 < words->count ? words->items[at + 1] : "";
    const char *name = word + 1;
    for (size_t i = 0; i < COUNT_OF(with_value); i++) {
        const char *value = word_after(name, with_value[i].names);
        if (value) {
            vec_push(out, with_value[i].gcc);
            vec_push(out, gcc_value(arena, with_value[i].gcc, *value ? value : next));
            return *value ? 1 : 2;
        }
    }
    for (size_t i = 0; i < COUNT_OF(switches); i++) {
        if (word_in(name, switches[i].names)) {
            words_split(arena, switches[i].gcc, QUOTING_POSIX, out);
            return 1;
        }
    }
    if (word_in(word, "-Xclang -target -c-isystem -cxx-isystem")) {
        vec_push(out, word);
        vec_push(out, next);
        return 2;
    }
    if (starts_with(name, "std:")) {
        vec_push(out, arena_format(arena, "-std=%s", word_after(name, "std:")));
    } else if (starts_with(name, "clang:")) {
        vec_push(out, word_after(name, "clang:"));
    } else if (word_in(word, "--target=* -m* -f*")) {
        vec_push(out, word);
    }
    return 1;
}

void msvc_translate(Arena *arena, Invocation *invocation) {
    const StringVec *words = &invocation->words;
    StringVec out = {0};
    for (size_t at = 0; at < words->count && !word_in(words->items[at], "-- /link -link");) {
        const char *word = words->items[at];
        // "/Users/me/a.c" is the source, not the option /U.
        bool is_source = word[0] == '/' &&
                         strcmp(path_name(word), path_name(invocation->file)) == 0 &&
                         path_exists(word);
        bool is_option = (word[0] == '/' || word[0] == '-') && !is_source;
        at += is_option ? translate_option(arena, words, at, &out) : 1;
    }
    vec_free(&invocation->words);
    invocation->words = out;
}
