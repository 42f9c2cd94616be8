#include "base/diagnostic.h"
#include "support/testing.h"

#include <string.h>

// Renders the error "bad" at the place, with its line out of `source` if there is one.
static const char *rendered(Place place, const char *source, bool colour) {
    Diagnostics diagnostics = {0};
    diagnose(&diagnostics, SEVERITY_ERROR, place, "bad");
    diagnostics_quote(&diagnostics, source, strlen(source));
    Text text = {0};
    diagnostics_render(&diagnostics, colour, &text);
    diagnostics_free(&diagnostics);
    return text_string(&text);
}

TEST(only_the_known_parts_of_a_place_are_shown) {
    assert_string_equal(rendered((Place){0}, "", false), "error: bad\n");
    assert_string_equal(rendered((Place){"f", 0, 0}, "x", false), "f: error: bad\n");
    assert_string_equal(rendered((Place){"f", 2, 0}, "", false), "f:2: error: bad\n");
    assert_string_equal(rendered((Place){"f", 9, 3}, "x\n", false), "f:9:3: error: bad\n");
}

TEST(the_caret_stands_under_the_column) {
    assert_string_equal(rendered((Place){"f", 2, 5}, "one\r\n\t\xc3\xa9 two\r\nthree", false),
                        "f:2:5: error: bad\n"
                        "    2 |     \xc3\xa9 two\n"
                        "      |       ^\n");
    assert_string_equal(rendered((Place){"f", 1, 50}, "ab", false),
                        "f:1:50: error: bad\n    1 | ab\n      |   ^\n");
}

TEST(a_column_inside_a_character_does_not_split_it) {
    assert_string_equal(rendered((Place){"f", 1, 3}, "a\xc3\xa9", false),
                        "f:1:3: error: bad\n    1 | a\xc3\xa9\n      |  ^\n");
}

TEST(a_long_line_is_cut_around_the_caret) {
    Text line = {0};
    Text expected = {0};
    text_format(&line, "%0500dX%0500d", 0, 0);
    text_format(&expected, "f:1:501: error: bad\n    1 | ...%0100dX%099d...\n      | %103s^\n", 0,
                0, "");
    assert_string_equal(rendered((Place){"f", 1, 501}, line.bytes, false), expected.bytes);
}

TEST(users_text_cannot_steer_the_terminal) {
    assert_null(strchr(rendered((Place){"\033[2J", 1, 1}, "\033[2J", false), '\033'));
    assert_non_null(strstr(rendered((Place){"f", 1, 1}, "x", true), "\033[1;31merror:"));
}

TEST(errors_are_counted_and_their_text_is_copied) {
    Diagnostics diagnostics = {0};
    char file[] = "a.c";
    assert_false(diagnose(&diagnostics, SEVERITY_WARNING, (Place){.file = file}, "%d", 1));
    diagnose(&diagnostics, SEVERITY_ERROR, (Place){0}, "two\nlines");
    file[0] = 'b';
    Text text = {0};
    diagnostics_render(&diagnostics, false, &text);
    assert_string_equal(text.bytes, "a.c: warning: 1\nerror: two\\x0alines\n");
    assert_int_equal(diagnostics.error_count, 1);
    diagnostics_free(&diagnostics);
    assert_int_equal(diagnostics.error_count, 0);
}

int run_test_groups(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_the_known_parts_of_a_place_are_shown),
        cmocka_unit_test(the_caret_stands_under_the_column),
        cmocka_unit_test(a_column_inside_a_character_does_not_split_it),
        cmocka_unit_test(a_long_line_is_cut_around_the_caret),
        cmocka_unit_test(users_text_cannot_steer_the_terminal),
        cmocka_unit_test(errors_are_counted_and_their_text_is_copied),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
