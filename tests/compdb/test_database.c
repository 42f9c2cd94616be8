// The database as a file: where it is, how it is encoded, and what is said when it is broken.
#include "fixture.h"

#include "base/file.h"

#include <string.h>
#include <unistd.h>

#define ARGUMENTS "\"arguments\": [\"cc\", \"-Iinc\", \"-DX=\\\"a b\\\"\", \"-c\", \"src/a.c\"]"
#define ENTRY "{\"directory\": \"~\", \"file\": \"src/a.c\", " ARGUMENTS "}"

TEST(the_clean_database_parses_and_needs_its_flags) {
    assert_clean_json("[" ENTRY "]");
    assert_string_equal(complaints(loaded.commands.items), "");
    assert_string_equal(loaded.path, rooted("~/db.json"));
    assert_string_equal(loaded.commands.items[0].directory, rooted("~"));
    assert_contains(complaints(load_command("src/a.c", "cc -c src/a.c")), "'a.h' file not found");
}

TEST(a_folder_is_searched_and_then_its_build_folder) {
    scratch_file("project/build/compile_commands.json", rooted("[" ENTRY "]"));
    assert_true(load_path("project"));
    assert_string_equal(loaded.path, rooted("~/project/build/compile_commands.json"));
    scratch_file("project/compile_commands.json", rooted("[" ENTRY "]"));
    assert_true(load_path("~/project/"));
    assert_string_equal(loaded.path, rooted("~/project/compile_commands.json"));
}

TEST(a_missing_database_comes_with_advice) {
    assert_false(load_path("src"));
    assert_contains(messages(), "src: error: there is no compile_commands.json in this folder");
    assert_contains(messages(), "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON");
    assert_contains(messages(), "meson setup");
    assert_contains(messages(), "bear -- make");
    assert_false(load_path("gone.json"));
    assert_contains(messages(), "gone.json: error: there is no such compilation database");
}

TEST(relative_directories_start_at_the_database) {
    assert_clean_json("[{\"directory\": \".\", \"file\": \"./src//a.c\", " ARGUMENTS "}]");
    assert_clean_json("[{\"file\": \"src/a.c\", " ARGUMENTS "}]");
    scratch_file("out/deep/real.json",
                 "[{\"directory\": \"../..\", \"file\": \"src/a.c\", " ARGUMENTS "}]");
    assert_int_equal(symlink("out/deep/real.json", "link.json"), 0);
    assert_true(load_path("link.json"));
    assert_string_equal(loaded.commands.items[0].file, rooted("~/src/a.c"));
}

TEST(marks_line_ends_and_trailing_commas_change_nothing) {
    assert_clean_json("\xef\xbb\xbf[" ENTRY "]");
    assert_clean_json("[\r\n" ENTRY "\r\n]\r\n");
    assert_clean_json("[" ENTRY ",\n]");
    assert_clean_json("[{\"output\": \"\\\",]\", \"file\": \"src/a.c\", " ARGUMENTS ", },]");
    assert_contains(arguments_of(load_command("src/a.c", "cc -DL={1,} src/a.c")), "-DL={1,}");
}

TEST(utf16_is_read_in_both_byte_orders) {
    for (int high = 0; high < 2; high++) {
        Text wide = {0};
        text_add(&wide, high ? "\xff\xfe" : "\xfe\xff");
        for (const char *at = rooted("[" ENTRY "]"); *at; at++) {
            char unit[2] = {0};
            unit[!high] = *at;
            text_append(&wide, unit, 2);
        }
        assert_int_equal(file_replace("wide.json", wide.bytes, wide.length), 0);
        assert_true(load_path("wide.json"));
        assert_string_equal(arguments_of(loaded.commands.items), "-x c -I ~/inc -DX=\"a b\"");
    }
}

TEST(names_keep_their_bytes) {
    scratch_file("m\xc3\xa9 nu/h.h", "");
    assert_parses("\xe6\x97\xa5 x/b.c", "#include <h.h>\n", "cc '-Im\xc3\xa9 nu' -c b.c");
    assert_parses("caf\xe9.c", "char a[] = \"\xe9\", b = '\xe9'; // \xe9\r\n", "cc -c caf\xe9.c");
    assert_string_equal(loaded.commands.items[0].file, rooted("~/caf\xe9.c"));
}

TEST(a_broken_database_is_named_with_line_and_column) {
    static const char *const cases[][2] = {
        {"", "db.json:1:1: error: not a compilation database: the file is empty"},
        {"\n [ ]", "db.json:2:2: error: nothing to analyse: the list of entries is empty"},
        {"{}", "db.json:1:1: error: not a compilation database: it must be a list"},
        {"[\n{\"file\" 1}]", "db.json:2:9: error: invalid JSON: ':' expected"},
        {"[" ENTRY ",\n{\"file\": \"a", "db.json:2:11: error: invalid JSON: premature end"},
        {"[" ENTRY ",\n  7]", "db.json:2:3: error: entry 2 is malformed: it must be an object"},
        {"[{\"command\": \"cc\"}]", "1:2: error: entry 1 is malformed: it needs a string \"file\""},
        {"[{\"file\": \"a.c\"}]", "it needs a string \"command\" or a list \"arguments\""},
        {"[{\"file\": \"a.c\", \"arguments\": [1]}]", "\"arguments\" must all be strings"},
        {"[{\"file\": \"a.c\", \"directory\": 1}]", "\"directory\" must be a string"},
        {"[{\"file\": \"a.s\", \"command\": \"as a.s\"}]", "no entry compiles a C or C++ source"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_false(load_json(cases[i][0]));
        assert_contains(messages(), cases[i][1]);
    }
}

static void load_and_free(void *succeeded) {
    Compdb compdb;
    Diagnostics diagnostics = {0};
    *(bool *)succeeded = compdb_load(&compdb, "db.json", &(CompdbEdits){0}, &diagnostics);
    compdb_free(&compdb);
    diagnostics_free(&diagnostics);
}

TEST(any_allocation_may_fail_and_none_is_kept) {
    assert_true(load_json(format("[" ENTRY ", %s]", entry("src/a.c", "cl /Iinc @gone src/a.c"))));
    bool finished = false;
    for (size_t allowed = 1; !finished; allowed++) {
        Heap *heap = heap_create();
        bool succeeded = false;
        heap_fail_after(heap, allowed);
        finished = heap_run(heap, load_and_free, &succeeded);
        assert_true(!finished || (succeeded && allowed > 1 && heap_bytes(heap) == 0));
        heap_destroy(heap);
    }
}

int run_test_groups(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_clean_database_parses_and_needs_its_flags),
        cmocka_unit_test(a_folder_is_searched_and_then_its_build_folder),
        cmocka_unit_test(a_missing_database_comes_with_advice),
        cmocka_unit_test(relative_directories_start_at_the_database),
        cmocka_unit_test(marks_line_ends_and_trailing_commas_change_nothing),
        cmocka_unit_test(utf16_is_read_in_both_byte_orders),
        cmocka_unit_test(names_keep_their_bytes),
        cmocka_unit_test(a_broken_database_is_named_with_line_and_column),
        cmocka_unit_test(any_allocation_may_fail_and_none_is_kept),
    };
    return cmocka_run_group_tests(tests, fixture_setup, NULL);
}
