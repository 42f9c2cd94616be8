#include "base/memory.h"
#include "base/text.h"
#include "support/testing.h"

#include <string.h>

TEST(text_always_ends_with_a_nul) {
    Text text = {0};
    text_truncate(&text, 0);
    assert_string_equal(text_string(&text), "");
    text_add(&text, "one");
    text_add_char(&text, ' ');
    text_append(&text, "twofold", 3);
    assert_string_equal(text.bytes, "one two");
    text_truncate(&text, 100);
    text_truncate(&text, 3);
    assert_string_equal(text.bytes, "one");
    text_free(&text);
}

TEST(formatted_text_may_have_any_length) {
    for (int width = 1; width < 600; width++) {
        Text text = {0};
        text_format(&text, "%*d", width, 7);
        assert_int_equal(text.length, width);
        assert_string_equal(text.bytes + width - 1, "7");
        text_free(&text);
    }
}

TEST(printable_text_is_one_line_of_valid_utf8) {
    static const char *const cases[][2] = {
        {"caf\xc3\xa9 \xf0\x9f\x99\x82", "caf\xc3\xa9 \xf0\x9f\x99\x82"},
        {"a\n\033[m\x7f", "a\\x0a\\x1b[m\\x7f"},
        {"\xc2\x9b", "\\xc2\\x9b"},
        {"caf\xe9", "caf\\xe9"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Text text = {0};
        text_add_printable(&text, cases[i][0], strlen(cases[i][0]));
        assert_string_equal(text.bytes, cases[i][1]);
        text_free(&text);
    }
}

TEST(only_the_shortest_form_of_a_character_is_utf8) {
    static const char *const valid[] = {"a", "\xc2\x80", "\xe0\xa0\x80", "\xf4\x8f\xbf\xbf"};
    for (size_t i = 0; i < COUNT_OF(valid); i++) {
        assert_int_equal(utf8_character_length(valid[i], i + 1), i + 1);
        assert_int_equal(utf8_character_length(valid[i], i), 0);
    }
    static const char *const invalid[] = {"\x80",         "\xc1\xbf",         "\xe0\x9f\xbf",
                                          "\xed\xa0\x80", "\xf4\x90\x80\x80", "\xf8\x88\x80\x80",
                                          "\xc3("};
    for (size_t i = 0; i < COUNT_OF(invalid); i++) {
        assert_int_equal(utf8_character_length(invalid[i], strlen(invalid[i])), 0);
    }
}

TEST(prefixes_and_suffixes_may_be_longer_than_the_string) {
    assert_true(starts_with("abc", "ab") && starts_with("", ""));
    assert_true(ends_with("abc", "bc") && ends_with("abc", ""));
    assert_false(starts_with("ab", "abc") || ends_with("bc", "abc") || ends_with("abc", "b"));
}

int run_test_groups(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(text_always_ends_with_a_nul),
        cmocka_unit_test(formatted_text_may_have_any_length),
        cmocka_unit_test(printable_text_is_one_line_of_valid_utf8),
        cmocka_unit_test(only_the_shortest_form_of_a_character_is_utf8),
        cmocka_unit_test(prefixes_and_suffixes_may_be_longer_than_the_string),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
